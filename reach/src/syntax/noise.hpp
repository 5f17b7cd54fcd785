#pragma once

#include <string_view>
#include <vector>

#include <dodona/reach/detail/source.hpp>

namespace dodona::reach::detail {

/// Arithmetic on numbers that are known only within bounds. Whatever is not linear becomes a new
/// symbol of bounded size, so that the rest of the reader can go on adding expressions. Every bound
/// is rounded outwards, and where there is none, a function throws Unbounded.
class Noise {
public:
  /// Some number in `side`.
  Expression within(lp::Interval side);
  /// Whether `expression` reads no state and no input, though it may read noise.
  [[nodiscard]] bool is_number(const Expression& expression) const;
  [[nodiscard]] lp::Interval range(const Expression& number) const;

  Expression product(const Expression& number, const Expression& other);
  Expression reciprocal(const Expression& number);
  Expression power(const Expression& base, const Expression& exponent);
  /// One of the functions that a constraint may call.
  Expression call(std::string_view function, const Expression& number);

  /// With no noise, and nowhere above `expression`. Nothing if some noise depends on a variable.
  [[nodiscard]] std::optional<Expression> least(Expression expression) const;
  /// As OuterModel::noise.
  [[nodiscard]] const std::vector<Expression>& bounds() const { return bounds_; }

private:
  /// `size` times a new symbol, whose magnitude is at most that of `bound`.
  Expression fresh(double size, Expression bound);

  std::vector<Expression> bounds_;
};

/// An expression that is off by at most `radius`, with each symbol there at its magnitude.
struct Uncertain {
  Expression known;
  Expression radius;
};
/// Takes the noise out of an expression of `model`. `bounds` is as OuterModel::noise.
Uncertain without_noise(const Expression& expression, std::span<const Expression> bounds,
                        const Model& model);

}  // namespace dodona::reach::detail
