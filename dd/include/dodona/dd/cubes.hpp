#pragma once

/// Diagrams from cubes, and cubes from diagrams. These take up to 10,000 variables, and throw
/// InputError beyond.

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <dodona/dd/detail/terms.hpp>

namespace dodona::dd {
namespace detail {

inline void require_few_levels(std::size_t count) {
  if (count > most_cube_variables) {
    throw InputError("cubes may have up to " + std::to_string(most_cube_variables) +
                     " variables, and there are " + std::to_string(count));
  }
}

inline Terms terms_of(const std::vector<Cube>& cubes, const Order& order) {
  require_few_levels(order.size());
  Terms terms(order.size());
  for (const Cube& cube : cubes) {
    if (cube.size() != order.size()) {
      throw InputError("the pattern '" + cube.str() + "' needs one character for each of the " +
                       std::to_string(order.size()) + " variables");
    }
    terms.add(cube, order);
  }
  return terms;
}

/// Minato and Morreale's irredundant sum of products.
class PrimeCover {
public:
  using Ref = Forest::Ref;

  PrimeCover(Forest& forest, const Order& order) : forest_(forest), order_(order) {}

  /// The cubes of a function between `lower` and `upper`; nothing if there are more than `most`.
  std::optional<std::vector<Cube>> run(Ref lower, Ref upper, std::size_t most) {
    const Part& whole = between(lower, upper);
    if (whole.cubes > static_cast<double>(most)) return std::nullopt;
    std::vector<Cube> cubes;
    Cube cube(order_.size());
    list(whole, cube, cubes);
    return cubes;
  }

private:
  /// The cubes in which its level is 0, is 1 and is free.
  struct Part {
    Ref function = Forest::nothing;
    double cubes = 0;
    Level level{};
    std::array<const Part*, 3> parts{};
  };

  const Part& between(Ref lower, Ref upper) {
    static constexpr Part none{};
    static constexpr Part all{Forest::everything, 1};
    if (lower == Forest::nothing) return none;
    if (upper == Forest::everything) return all;
    if (const auto known = parts_.find({lower, upper}); known != parts_.end()) return known->second;
    const Level level{std::min(forest_.level(lower), forest_.level(upper))};
    const auto side = [&](Ref ref, bool value) { return forest_.child(ref, level, value); };
    const Part& low =
        between(forest_.without(side(lower, false), side(upper, true)), side(upper, false));
    const Part& high =
        between(forest_.without(side(lower, true), side(upper, false)), side(upper, true));
    const Ref left = forest_.either(forest_.without(side(lower, false), low.function),
                                    forest_.without(side(lower, true), high.function));
    const Part& free = between(left, forest_.both(side(upper, false), side(upper, true)));
    const Ref function = forest_.make(level, forest_.either(low.function, free.function),
                                      forest_.either(high.function, free.function));
    return parts_[{lower, upper}] = {
               function, low.cubes + high.cubes + free.cubes, level, {&low, &high, &free}};
  }

  void list(const Part& part, Cube& cube, std::vector<Cube>& into) const {
    if (part.parts[0] == nullptr) {
      if (part.function == Forest::everything) into.push_back(cube);
      return;
    }
    for (const bool value : {false, true}) {
      cube.fix(order_[part.level], value);
      list(*part.parts.at(value ? 1 : 0), cube, into);
    }
    cube.release(order_[part.level]);
    list(*part.parts[2], cube, into);
  }

  Forest& forest_;
  const Order& order_;
  std::map<std::pair<Ref, Ref>, Part> parts_;
};

}  // namespace detail

/// The words that lie in some of `cubes`.
inline Diagram from_cubes(const Order& order, const std::vector<Cube>& cubes) {
  const detail::Terms terms = detail::terms_of(cubes, order);
  std::vector<detail::Terms::Term> all = terms.all();
  detail::Forest forest(order.size());
  return forest.diagram(detail::unite(forest, all, 0), order);
}

/// The words of `diagram` that lie in none of `nogoods`. A clause is a nogood with its literals
/// negated, so this is also the quick way to conjoin many clauses.
inline Diagram avoiding(const Diagram& diagram, const std::vector<Cube>& nogoods) {
  const detail::Terms terms = detail::terms_of(nogoods, diagram.order());
  std::vector<detail::Terms::Term> all = terms.all();
  detail::Forest forest(diagram.variable_count());
  return forest.diagram(detail::subtract(forest, forest.from_diagram(diagram), all, 0),
                        diagram.order());
}

/// Cubes that no word matches and that together exclude all else, the shortest first. No bit can be
/// dropped from one, and none follows from the others. Nothing if there are more than `most`, or if
/// `stop` fires.
inline std::optional<std::vector<Cube>> rules(const Diagram& diagram, std::size_t most = 1'000'000,
                                              const std::stop_token& stop = {}) {
  detail::require_few_levels(diagram.variable_count());
  detail::Forest forest(diagram.variable_count(), stop);
  try {
    const detail::Forest::Ref rest =
        forest.without(detail::Forest::everything, forest.from_diagram(diagram));
    auto cubes = detail::PrimeCover(forest, diagram.order()).run(rest, rest, most);
    if (cubes) {
      std::sort(cubes->begin(), cubes->end());
      std::ranges::stable_sort(*cubes, {}, &Cube::fixed_count);
    }
    return cubes;
  } catch (const detail::Exhausted&) {
    return std::nullopt;
  }
}

}  // namespace dodona::dd
