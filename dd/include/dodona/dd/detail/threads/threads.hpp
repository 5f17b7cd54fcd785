#pragma once

#include <cstddef>
#include <functional>

namespace dodona::dd::detail {

/// Runs loops, here on the calling thread alone. ThreadPool has more, and is slow to compile.
class Threads {
public:
  using Job = std::function<void(std::size_t thread, std::size_t i)>;

  Threads() = default;
  virtual ~Threads() = default;
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;

  [[nodiscard]] virtual std::size_t size() const { return 1; }

  /// Calls `job(thread, i)` for each i below `count`, where `thread` is below size().
  virtual void for_each(std::size_t count, const Job& job) {
    for (std::size_t i = 0; i < count; ++i) job(0, i);
  }
};

}  // namespace dodona::dd::detail
