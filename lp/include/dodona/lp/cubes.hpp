#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/lp/oracle.hpp>

/// Deciding many cells at once. The points that meet a domain are convex, so if one lies between
/// the two sides of several rows, and can cross them all, each choice of sides has a point.
namespace dodona::lp {

/// Whether, near `point`, there is a point of `domain` for each word that fits `pattern`, where a
/// character '1', '0' or '?' says that the predicate of its position holds, fails, or is free. This
/// is a check by plain arithmetic, and false means only that it was not shown.
bool shows_cube(const Conditions& table, std::span<const Condition> domain,
                std::span<const Condition> predicates, std::string_view pattern,
                std::span<const double> point);

namespace detail {
class CubeSearch;
}

/// Answers for cubes what Oracle answers for single cells, with the same checks.
class CubeOracle {
public:
  /// `table` must outlive it, and must not grow. `stop` and `account` are as for Oracle.
  CubeOracle(const Conditions& table, std::vector<Condition> domain,
             std::vector<Condition> predicates, Backend backend = Backend::automatic,
             const std::stop_token& stop = {}, dodona::detail::Budget* account = nullptr);
  CubeOracle(CubeOracle&&) noexcept;
  CubeOracle& operator=(CubeOracle&&) noexcept;
  ~CubeOracle();

  /// A pattern that meets `pattern` and that no point fits. Otherwise every word of `pattern` has a
  /// point, once some of its free positions have been given their values in `word`.
  std::optional<std::string> refute(std::string& pattern, std::string_view word);
  /// For the last pattern that was not refuted: what shows_cube needs.
  [[nodiscard]] std::span<const double> point() const;

  [[nodiscard]] Work work() const;
  /// Counts what an oracle for another thread has done.
  void join(const CubeOracle& forked);

private:
  std::unique_ptr<detail::CubeSearch> search_;
};

}  // namespace dodona::lp
