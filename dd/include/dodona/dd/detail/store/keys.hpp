#pragma once

/// Hashing and comparing states by their structure.

#include <algorithm>
#include <array>
#include <concepts>
#include <cstring>
#include <functional>
#include <iterator>
#include <span>
#include <tuple>
#include <type_traits>

#include <dodona/core/detail/hash.hpp>

namespace dodona::dd::detail {

using dodona::detail::mix;

/// Fits any parameter or field, in expressions that are never evaluated.
struct Anything {
  template <class T>
  operator T&() const&&;
};

template <class T>
concept StdHashable = std::equality_comparable<T> && requires(const T& value) {
  std::hash<T>{}(value);
};

template <class T>
concept PlainBytes = std::has_unique_object_representations_v<T>;

template <class T>
concept Container = requires(const T& value) {
  std::ranges::begin(value) == std::ranges::end(value);
  typename T::value_type;
};

template <class T>
concept Unordered = Container<T> && requires {
  typename T::hasher;
};

template <class T>
concept PlainArray = Container<T> && PlainBytes<typename T::value_type> &&
    requires(const T& value) {
  std::span(value);
};

template <class T>
concept TupleLike = requires {
  std::tuple_size<T>::value;
};

/// A user's type with an == of its own, which may overlook some of its parts, and no hash.
template <class T>
concept OwnEquality = std::is_class_v<T> && !Container<T> && !TupleLike<T> && !StdHashable<T> &&
                      std::equality_comparable<T>;

template <class T, class... Fields>
consteval std::size_t field_count() {
  if constexpr (requires { T{Fields{}..., Anything{}}; }) {
    return field_count<T, Fields..., Anything>();
  } else {
    return sizeof...(Fields);
  }
}

template <class T>
concept SmallStruct = std::is_aggregate_v<T> && std::is_class_v<T> && field_count<T>()
<= 6;

/// The members of a tuple or a small struct, as a tuple of references.
template <class T>
auto members_of(const T& value) {
  if constexpr (TupleLike<T>) {
    return std::apply([](const auto&... all) { return std::tie(all...); }, value);
  } else if constexpr (constexpr std::size_t count = field_count<T>(); count == 0) {
    return std::tuple();
  } else if constexpr (count == 1) {
    const auto& [a] = value;
    return std::tie(a);
  } else if constexpr (count == 2) {
    const auto& [a, b] = value;
    return std::tie(a, b);
  } else if constexpr (count == 3) {
    const auto& [a, b, c] = value;
    return std::tie(a, b, c);
  } else if constexpr (count == 4) {
    const auto& [a, b, c, d] = value;
    return std::tie(a, b, c, d);
  } else if constexpr (count == 5) {
    const auto& [a, b, c, d, e] = value;
    return std::tie(a, b, c, d, e);
  } else {
    const auto& [a, b, c, d, e, f] = value;
    return std::tie(a, b, c, d, e, f);
  }
}

template <class T>
consteval bool is_key() {
  if constexpr (StdHashable<T> || PlainBytes<T>) {
    return true;
  } else if constexpr (Container<T>) {
    return is_key<typename T::value_type>();
  } else if constexpr (TupleLike<T> || SmallStruct<T>) {
    return []<class... Members>(std::tuple<Members...>* /*members*/) {
      return (is_key<std::remove_cvref_t<Members>>() && ...);
    }(static_cast<decltype(members_of(std::declval<T>()))*>(nullptr));
  } else {
    return false;
  }
}

template <class T>
concept Key = is_key<T>();

template <std::size_t size>
[[gnu::always_inline]] inline std::uint64_t hash_bytes(std::span<const std::byte, size> bytes) {
  std::uint64_t result = 1;
  const auto add = [&](std::size_t at, std::size_t count) {
    std::uint64_t word = 0;
    std::memcpy(&word, &bytes[at], count);
    result = mix(result, word);
  };
  const std::size_t tail = bytes.size() % sizeof result;
  for (std::size_t at = 0; at < bytes.size() - tail; at += sizeof result) add(at, sizeof result);
  if (tail > 0) add(bytes.size() - tail, tail);
  return result;
}

template <class T>
std::uint64_t hash_key(const T& value) {
  std::uint64_t result = 1;
  if constexpr (StdHashable<T>) {
    result = std::hash<T>{}(value);
  } else if constexpr (PlainArray<T>) {
    result = hash_bytes(std::as_bytes(std::span(value)));
  } else if constexpr (Container<T>) {
    for (const typename T::value_type& item : value)
      result = Unordered<T> ? result + mix(1, hash_key(item)) : mix(result, hash_key(item));
  } else if constexpr (PlainBytes<T>) {
    result = hash_bytes(std::as_bytes(std::span<const T, 1>(&value, 1)));
  } else {
    std::apply([&](const auto&... all) { ((result = mix(result, hash_key(all))), ...); },
               members_of(value));
  }
  return result;
}

template <class T>
concept ComparedAsBytes = PlainArray<T> && !OwnEquality<typename T::value_type>;

template <class T>
bool equal_keys(const T& a, const T& b) {
  if constexpr (StdHashable<T> || OwnEquality<T> || Unordered<T>) {
    return a == b;
  } else if constexpr (ComparedAsBytes<T>) {
    return a.size() == b.size() &&
           (a.empty() || std::memcmp(a.data(), b.data(), std::span(a).size_bytes()) == 0);
  } else if constexpr (Container<T>) {
    return std::ranges::equal(a, b, equal_keys<typename T::value_type>);
  } else if constexpr (PlainBytes<T>) {
    return std::memcmp(&a, &b, sizeof a) == 0;
  } else {
    using Members = decltype(members_of(a));
    return [&]<std::size_t... i>(std::index_sequence<i...> /*positions*/) {
      return (equal_keys(std::get<i>(members_of(a)), std::get<i>(members_of(b))) && ...);
    }
    (std::make_index_sequence<std::tuple_size_v<Members>>{});
  }
}

/// Keys for a state with an == of its own. A hash must overlook what that overlooks, which no
/// compiler can tell, so a part leaves the hash once two equal states are seen to differ in it.
template <OwnEquality State>
class LearntKeys {
  /// Its bytes, or the hashes of its members.
  static auto parts_of(const State& state) {
    if constexpr (PlainBytes<State>) {
      std::array<std::byte, sizeof state> bytes{};
      std::memcpy(bytes.data(), &state, sizeof state);
      return bytes;
    } else {
      return std::apply(
          [](const auto&... all) {
            return std::array<std::uint64_t, sizeof...(all)>{hash_key(all)...};
          },
          members_of(state));
    }
  }
  using Parts = decltype(parts_of(std::declval<State>()));
  using Part = typename Parts::value_type;

public:
  [[nodiscard]] std::uint64_t hash(const State& state) const {
    if (!any_overlooked_) return hash_key(state);
    Parts parts = parts_of(state);
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = overlooked_[i] ? Part{} : parts[i];
    return hash_key(parts);
  }
  static bool equal(const State& a, const State& b) { return a == b; }

  void compare(const State& a, const State& b) {
    if (!(a == b)) return;
    any_overlooked_ = true;
    const std::array parts{parts_of(a), parts_of(b)};
    for (std::size_t i = 0; i < overlooked_.size(); ++i)
      overlooked_[i] = overlooked_[i] || parts[0][i] != parts[1][i];
  }

private:
  std::array<bool, std::tuple_size_v<Parts>> overlooked_{};
  bool any_overlooked_ = false;
};

}  // namespace dodona::dd::detail
