#pragma once

#include <string>
#include <string_view>

#include <dodona/core/error.hpp>

namespace dodona::text {

bool is_gzip(std::string_view bytes);
/// Throws InputError if `bytes` are damaged, or unpack to more than `most_bytes`.
std::string gunzip(std::string_view bytes, std::size_t most_bytes, const Origin& origin);

}  // namespace dodona::text
