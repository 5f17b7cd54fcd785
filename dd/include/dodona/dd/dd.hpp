#pragma once

/// The whole engine, except what needs Boost.Graph or Google Benchmark: graph_view.hpp,
/// graph_order.hpp and benchmark.hpp.

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/array_state.hpp>
#include <dodona/dd/audited.hpp>
#include <dodona/dd/best_order.hpp>
#include <dodona/dd/build.hpp>
#include <dodona/dd/check_search.hpp>
#include <dodona/dd/circuit.hpp>
#include <dodona/dd/compact.hpp>
#include <dodona/dd/compare_orders.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/cover.hpp>
#include <dodona/dd/dddmp.hpp>
#include <dodona/dd/dot.hpp>
#include <dodona/dd/families.hpp>
#include <dodona/dd/finite.hpp>
#include <dodona/dd/layered.hpp>
#include <dodona/dd/lockstep.hpp>
#include <dodona/dd/maximize.hpp>
#include <dodona/dd/measured.hpp>
#include <dodona/dd/optimize.hpp>
#include <dodona/dd/reorder.hpp>
#include <dodona/dd/restrict.hpp>
#include <dodona/dd/sampler.hpp>
#include <dodona/dd/scope_order.hpp>
#include <dodona/dd/storage.hpp>
#include <dodona/dd/structural.hpp>
#include <dodona/dd/words.hpp>
