#pragma once

/// Everything for characterizing a system and questioning the result.

#include <dodona/dd/count.hpp>
#include <dodona/dd/cubes.hpp>
#include <dodona/dd/restrict.hpp>
#include <dodona/dd/sampler.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/reach/model_file.hpp>
#include <dodona/star/characterize.hpp>
#include <dodona/star/design.hpp>
#include <dodona/star/explain.hpp>
#include <dodona/star/orders.hpp>
#include <dodona/star/portrait.hpp>
#include <dodona/star/queries.hpp>
#include <dodona/star/result_file.hpp>
#include <dodona/star/witnesses.hpp>
