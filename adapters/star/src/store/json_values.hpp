#pragma once

#include <cstdint>
#include <limits>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <dodona/core/error.hpp>

namespace dodona::star::detail {

using nlohmann::json;

inline std::uint32_t whole(const json& value,
                           std::size_t most = std::numeric_limits<std::uint32_t>::max()) {
  if (!value.is_number_unsigned() || value.get<std::size_t>() > most) {
    throw InputError(fmt::format("a value should be a whole number up to {}", most));
  }
  return value.get<std::uint32_t>();
}

inline const json::array_t& list(const json& value) {
  return value.get_ref<const json::array_t&>();
}

}  // namespace dodona::star::detail
