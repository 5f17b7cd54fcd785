#pragma once

#include <optional>
#include <stdexcept>
#include <vector>

#include <Eigen/Core>

#include <dodona/lp/form.hpp>

namespace dodona::lp {

/// normal . x <= bound
struct HalfSpace {
  Eigen::VectorXd normal;
  double bound = 0;
};

/// The centre, plus each column of `generators` times a number from -1 to 1.
struct Zonotope {
  Eigen::VectorXd center;
  Eigen::MatrixXd generators;

  /// Those numbers for the member that is nearest to `point`, with each coordinate in units of its
  /// own range.
  [[nodiscard]] Point locate(const Eigen::VectorXd& point) const;
};

/// A box cut by half-spaces.
struct Polytope {
  std::vector<Interval> box;
  std::vector<HalfSpace> cuts{};
  /// If set, it stands in place of the box, which is then only around it.
  std::optional<Zonotope> zonotope{};

  static Polytope of(Zonotope zonotope);

  [[nodiscard]] std::size_t dimension() const { return box.size(); }
  /// Each bound and cut may be missed by `slack` times the magnitude of the terms in it.
  [[nodiscard]] bool contains(const Eigen::VectorXd& point, double slack = 1e-9) const;
  [[nodiscard]] bool empty() const;
  /// The greatest value of direction . x; nothing if the polytope is empty.
  [[nodiscard]] std::optional<double> support(const Eigen::VectorXd& direction) const;
  /// A point well inside; nothing if the polytope is empty.
  [[nodiscard]] std::optional<Eigen::VectorXd> center() const;
};

/// Thrown by `enclose` for a set that goes on without end along `coordinate`.
class Unbounded : public std::runtime_error {
public:
  explicit Unbounded(std::size_t along)
      : std::runtime_error("the set is unbounded"), coordinate(along) {}
  std::size_t coordinate;
};

/// The same set in a finite box that fits it to within a factor of two; nothing if it is empty. The
/// box may start with infinite sides. A coordinate that passes a million times the constraints' own
/// scale counts as unbounded.
std::optional<Polytope> enclose(Polytope set);

}  // namespace dodona::lp
