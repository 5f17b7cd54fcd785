#pragma once

#include <map>
#include <string>
#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::reach::detail {

class Noise;

/// Every layer but the last ends in ReLU.
struct Layer {
  Sparse weights;  ///< A row for each output.
  Eigen::VectorXd bias;
};
using Networks = std::map<std::string, std::vector<Layer>>;

/// Collects the kinks of one update, while its text is read. Its functions give expressions that
/// read them, and throw InputError with the bare cause.
class Kinks {
public:
  /// Both must outlive it. `noise` may be null.
  Kinks(const Networks& networks, Noise* noise) : networks_(networks), noise_(noise) {}

  static bool is_built_in(const std::string& function);
  [[nodiscard]] bool has(const std::string& function) const {
    return is_built_in(function) || networks_.contains(function);
  }

  /// Any function but `if`. A network may have several values.
  std::vector<Expression> call(const std::string& function, std::vector<Expression> arguments);
  Expression choose(const Predicate& condition, const Expression& then,
                    const Expression& otherwise);

  /// Those of `value`, if it is a saturation between two numbers.
  [[nodiscard]] std::optional<lp::Interval> limits_of(const Expression& value) const;
  [[nodiscard]] const std::vector<Kink>& all() const { return kinks_; }

private:
  /// An equal kink is made only once.
  Expression add(Kink kink);
  Expression relu(const Expression& argument);
  Expression greater(const Expression& a, const Expression& b);
  Expression lesser(const Expression& a, const Expression& b);
  Expression saturated(const Expression& value, const Expression& low, const Expression& high);
  /// `value` where `condition` holds, and otherwise 0.
  Expression gate(const Predicate& condition, const Expression& value);
  std::vector<Expression> run(const std::vector<Layer>& layers, std::vector<Expression> values);

  const Networks& networks_;
  Noise* noise_;
  std::vector<Kink> kinks_;
  std::vector<std::pair<Expression, lp::Interval>> saturations_;
};

}  // namespace dodona::reach::detail
