#pragma once

#include <cstddef>
#include <cstdint>

namespace dodona {

/// A position of one particular kind. It subscripts like an integer, but an integer or a position
/// of another kind never turns into one silently.
template <class Tag>
class Index {
public:
  constexpr Index() = default;
  constexpr explicit Index(std::size_t value) : value_(static_cast<std::uint32_t>(value)) {}
  template <class Other>
  Index(Index<Other>) = delete;

  constexpr operator std::size_t() const { return value_; }

  constexpr Index& operator++() {
    ++value_;
    return *this;
  }
  [[nodiscard]] constexpr Index next() const { return Index{value_ + 1}; }

private:
  std::uint32_t value_ = 0;
};

}  // namespace dodona
