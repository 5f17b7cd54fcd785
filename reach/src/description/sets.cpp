#include "sets.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "../numbers/folding.hpp"
#include "../syntax/literals.hpp"
#include "../syntax/noise.hpp"

namespace dodona::reach::detail {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

bool is_constraint_text(const Node& value) {
  return value.kind == Node::Kind::scalar &&
         std::ranges::any_of(std::array{"<", ">", "=", "≤", "≥", "⩽", "⩾"}, [&](const char* sign) {
           return value.text.find(sign) != std::string::npos;
         });
}

/// [low, high], or one number for a point.
lp::Interval interval_of(const Node& value, const SetForm& form) {
  const std::string& what = form.what;
  if (const Node::Ref range = value.as_tolerance(what, form.constants.semantics))
    return interval_of(*range, form);
  const auto end = [&](std::string_view text, const Origin& origin, bool upper) {
    if (form.constants.noise == nullptr) return finite_number(text, what, origin, form.constants);
    const bool high = upper != (form.fit == Fit::inward);
    return finite_number(
        text, what, origin,
        form.constants.taking(high ? Vocabulary::End::high : Vocabulary::End::low));
  };
  if (value.kind != Node::Kind::list)
    return {end(value.as_text(what), value.origin(), false), end(value.text, value.origin(), true)};
  std::vector<double> ends;
  for (const Node::Ref& item : value.items) {
    const auto number = text::parse_number(item->text);
    if (number && std::isinf(*number)) item->fail(what + " is unbounded; give finite bounds");
    // In MATLAB's "[0 1]" both ends arrive as one item.
    const auto pieces = value.items.size() == 1
                            ? text::fields(item->as_text(what), " ;")
                            : std::vector<std::string_view>{item->as_text(what)};
    for (const std::string_view piece : pieces)
      ends.push_back(end(piece, item->origin(), !ends.empty()));
  }
  if (ends.size() != 2) {
    value.fail(fmt::format("an interval of {} is [low, high], but this has {} numbers", what,
                           ends.size()));
  }
  if (ends[0] > ends[1] && form.fit != Fit::inward)
    value.fail(fmt::format("{} is empty: {} is above {}", what, ends[0], ends[1]));
  return {ends[0], ends[1]};
}

/// {x1..x10: [0, 1], x25: 3, others: 0}
void read_named_bounds(const Node& map, const SetForm& form, SetBuilder& builder) {
  const std::vector<std::string>& names = form.names();
  const std::string& what = form.what;
  std::unordered_map<std::string_view, std::size_t> positions;
  for (std::size_t i = 0; i < names.size(); ++i) positions.emplace(names[i], i);
  std::vector<bool> given(names.size());
  const Node* others = nullptr;
  for (const Node::Member& member : map.members) {
    const Node& key = *member.key;
    const auto position = [&](std::string_view name) {
      const auto found = positions.find(text::trim(name));
      if (found == positions.end()) {
        key.fail(fmt::format("unknown name {} in {}{}", text::quote(name), what,
                             text::suggest(name, names)));
      }
      return found->second;
    };
    const bool plain = positions.contains(key.text);
    if (!plain && key.text == "others") {
      others = member.value.get();
      continue;
    }
    const std::size_t dots = plain ? std::string::npos : key.text.find("..");
    const std::size_t first = position(key.text.substr(0, dots));
    const std::size_t last =
        dots == std::string::npos ? first : position(key.text.substr(dots + 2));
    if (first > last) key.fail("the range " + text::quote(key.text) + " runs backwards");
    for (std::size_t i = first; i <= last; ++i) {
      if (given[i]) key.fail(fmt::format("{} is given twice in {}", text::quote(names[i]), what));
      given[i] = true;
      builder.bound(i, interval_of(*member.value, form));
    }
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (given[i]) continue;
    if (others == nullptr) {
      map.fail(fmt::format("{} is unbounded in {}; give it a range, or add 'others'", what,
                           text::quote(names[i])));
    }
    builder.bound(i, interval_of(*others, form));
  }
}

void read_listed_bounds(const Node& list, const SetForm& form, SetBuilder& builder) {
  const std::size_t dimension = form.names().size();
  const std::string_view noun = form.noun();
  const std::string& what = form.what;
  const bool flat = std::ranges::none_of(list.items, [](const auto& item) {
    return item->kind == Node::Kind::list || tolerance_in(item->text);
  });
  if (flat && list.items.size() == 2 && dimension == 1)
    return builder.bound(0, interval_of(list, form));
  if (flat && list.items.size() == 2 && dimension == 2) {
    list.fail(what + " could be one interval or a point; write one [low, high] for each of the 2 " +
              std::string(noun));
  }
  if (list.items.size() != dimension) {
    list.fail(fmt::format("{} has {} intervals, but there are {} {}", what, list.items.size(),
                          dimension, noun));
  }
  for (std::size_t i = 0; i < dimension; ++i) builder.bound(i, interval_of(*list.items[i], form));
}

/// A matrix from a file, with a row of two bounds for each coordinate.
void read_tabled_bounds(const Node& file, const SetForm& form, SetBuilder& builder) {
  const std::vector<std::string>& names = form.names();
  const Sparse table = form.matrices.read(file, form.what, form.constants, {.rows = names.size()});
  if (table.rows() != std::ssize(names) || table.cols() != 2) {
    file.fail(fmt::format("{} is {} by {}, but needs a row [low, high] for each of the {} {}",
                          form.what, table.rows(), table.cols(), names.size(), form.noun()));
  }
  for (Eigen::Index i = 0; i < table.rows(); ++i)
    builder.bound(static_cast<std::size_t>(i), {table.coeff(i, 0), table.coeff(i, 1)});
}

/// Whether a map has a key that is no coordinate's name, but that of some other kind of set.
bool describes_a_shape(const Node& map, const std::vector<std::string>& names) {
  return std::ranges::any_of(std::array{"center", "centre", "generators", "ellipsoid", "ball"},
                             [&](const std::string& key) {
                               return map.find(key) != nullptr &&
                                      std::ranges::count(names, key) == 0;
                             });
}

/// {center: [0, 1], generators: [[1, 0], [1, 1]]}
lp::Polytope read_zonotope(const Node& map, const SetForm& form) {
  if (map.find("ellipsoid") != nullptr || map.find("Q") != nullptr) map.fail(no_ellipsoids);
  map.allow_only({"center", "generators"}, form.what);
  const auto size = std::ssize(form.names());
  const auto rows_of = [&](const Node& value, const std::string& key) -> Eigen::MatrixXd {
    Eigen::MatrixXd rows = form.matrices.read(value, key, form.constants);
    if (rows.size() == 0) return Eigen::MatrixXd(0, size);
    if (rows.cols() == size) return rows;
    if (size == 1 || (key == "center" && rows.cols() == 1 && rows.rows() == size))
      return rows.transpose();
    value.fail(fmt::format("{} needs a number for each of the {} {} in a row, but has {}", key,
                           size, form.noun(), rows.cols()));
  };
  const Node& given = map.require("center", "give a number for each coordinate");
  const Eigen::MatrixXd center = rows_of(given, "center");
  if (center.rows() != 1) given.fail("center must be one list of numbers");
  const Node& listed = map.require("generators", "give a row for each");
  Eigen::MatrixXd generators = rows_of(listed, "generators").transpose();
  // What is not known of its numbers makes a box of further generators.
  const Eigen::VectorXd unknown = form.matrices.radius_of(&given, size, 1).toDense() +
                                  form.matrices.radius_of(&listed, generators.cols(), size)
                                      .toDense()
                                      .colwise()
                                      .sum()
                                      .transpose();
  for (Eigen::Index i = 0; i < size; ++i) {
    if (unknown(i) == 0 || form.fit == Fit::inward) continue;
    generators.conservativeResize(size, generators.cols() + 1);
    generators.rightCols(1) = unknown(i) * Eigen::VectorXd::Unit(size, i);
  }
  return lp::Polytope::of({center.transpose(), std::move(generators)});
}

}  // namespace

SetBuilder::SetBuilder(Symbol::Kind kind, std::vector<std::string> names, std::string what, Fit fit,
                       const Noise* noise)
    : kind_(kind),
      names_(std::move(names)),
      what_(std::move(what)),
      fit_(fit),
      noise_(noise),
      set_{std::vector<lp::Interval>(names_.size(), {-endless, endless})} {}

void SetBuilder::bound(std::size_t coordinate, lp::Interval side) {
  lp::Interval& held = set_.box.at(coordinate);
  held = {std::max(held.low, side.low), std::min(held.high, side.high)};
}

void SetBuilder::at_most_zero(const Expression& given, const Origin& origin) {
  const double sign = fit_ == Fit::inward ? -1 : 1;
  const std::optional<Expression> widest =
      noise_ != nullptr ? noise_->least(given.times(sign)) : given;
  if (!widest) {
    throw InputError(origin, "in a constraint of " + what_ +
                                 ", a parameter that has a range may not multiply a variable; "
                                 "write it as a bound, or as a generator of a zonotope");
  }
  const Expression expression = widest->times(sign);
  lp::HalfSpace cut{{}, -expression.constant};
  for (const auto& [symbol, factor] : expression.terms) {
    if (symbol.kind != kind_ || symbol.index >= names_.size()) {
      throw InputError(origin, what_ + " may constrain only the " +
                                   (kind_ == Symbol::Kind::state ? "states" : "inputs"));
    }
    const lp::Interval side = set_.box[symbol.index];
    const bool is_side = fit_ != Fit::as_written || std::isinf(factor > 0 ? side.high : side.low);
    if (expression.terms.size() == 1 && is_side) {
      const double end = quotient(cut.bound, factor) + 0.0;
      return bound(symbol.index,
                   factor > 0 ? lp::Interval{-endless, end} : lp::Interval{end, endless});
    }
    if (cut.normal.size() == 0) cut.normal.setZero(std::ssize(names_));
    cut.normal(static_cast<Eigen::Index>(symbol.index)) = factor;
  }
  if (!expression.terms.empty()) return set_.cuts.push_back(std::move(cut));
  if (cut.bound < 0) throw EmptySet(origin, what_ + " is empty: this constraint never holds");
}

void SetBuilder::constrain(const Predicate& predicate, const Origin& origin) {
  using Kind = Predicate::Kind;
  for (const Predicate& part : predicate.conjuncts()) {
    if (part.kind == Kind::negation && part.parts[0].kind == Kind::at_most_zero) {
      at_most_zero(part.parts[0].expression.times(-1), origin);
    } else if (part.is_constraint()) {
      at_most_zero(part.expression, origin);
      if (part.kind == Kind::equals_zero) at_most_zero(part.expression.times(-1), origin);
    } else {
      throw InputError(origin, what_ + " must be convex: join its constraints with & only");
    }
  }
}

lp::Polytope SetBuilder::finish(const Origin& origin) const {
  if (fit_ == Fit::inward && set_.cuts.empty()) return set_;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    if (set_.box[i].low > set_.box[i].high) {
      throw EmptySet(origin, fmt::format("{} is empty: the bounds on {} contradict each other",
                                         what_, text::quote(names_[i])));
    }
  }
  if (fit_ == Fit::as_written) return set_;
  try {
    if (auto enclosed = lp::enclose(set_)) return std::move(*enclosed);
  } catch (const lp::Unbounded& error) {
    throw InputError(origin, fmt::format("{} is unbounded in {}; bound it on both sides", what_,
                                         text::quote(names_[error.coordinate])));
  }
  throw EmptySet(origin, what_ + " is empty: its constraints contradict each other");
}

bool is_set_in_a_table(const Node& value) {
  return is_stored(value) && value.text.find_first_of("<>=") == std::string::npos;
}

lp::Polytope read_set(const Node& value, const SetForm& form) {
  const Model& model = form.model;
  const std::string& what = form.what;
  SetBuilder builder(form.kind, form.names(), what, form.fit, form.constants.noise);
  if (value.kind == Node::Kind::map) {
    if (describes_a_shape(value, form.names())) return read_zonotope(value, form);
    read_named_bounds(value, form, builder);
  } else if (is_set_in_a_table(value)) {
    read_tabled_bounds(value, form, builder);
  } else if (form.names().size() == 1 && value.kind == Node::Kind::scalar &&
             !is_constraint_text(value) && value.as_tolerance(what, form.constants.semantics)) {
    builder.bound(0, interval_of(value, form));
  } else if (value.kind == Node::Kind::list &&
             std::ranges::none_of(value.items,
                                  [](const auto& item) { return is_constraint_text(*item); })) {
    read_listed_bounds(value, form, builder);
  } else {
    const Vocabulary vocabulary = vocabulary_of(model, form.constants);
    const auto add = [&](const Node& item) {
      const std::string& source = item.as_text("each constraint of " + what);
      builder.constrain(model.expand(parse_predicate(source, vocabulary, item.origin())),
                        item.origin());
    };
    if (value.kind == Node::Kind::scalar) add(value);
    for (const Node::Ref& item : value.items) add(*item);
  }
  return builder.finish(value.origin());
}

lp::Polytope extended(lp::Polytope set, std::size_t dimension,
                      const std::map<std::size_t, std::size_t>& copies) {
  const auto size = static_cast<Eigen::Index>(dimension);
  set.box.resize(dimension);
  for (lp::HalfSpace& cut : set.cuts)
    cut.normal.conservativeResizeLike(Eigen::VectorXd::Zero(size));
  if (auto& shape = set.zonotope) {
    shape->center.conservativeResizeLike(Eigen::VectorXd::Zero(size));
    shape->generators.conservativeResizeLike(Eigen::MatrixXd::Zero(size, shape->generators.cols()));
  }
  for (const auto& [copy, original] : copies) {
    set.box[copy] = set.box[original];
    if (set.box[copy].radius() == 0) continue;
    Eigen::VectorXd difference = Eigen::VectorXd::Unit(size, static_cast<Eigen::Index>(copy));
    difference(static_cast<Eigen::Index>(original)) = -1;
    set.cuts.insert(set.cuts.end(), {{difference, 0}, {-difference, 0}});
  }
  return set;
}

std::vector<Predicate> constraints_of(const lp::Polytope& set, Symbol::Kind kind) {
  std::vector<Predicate> result;
  for (std::size_t i = 0; i < set.dimension(); ++i) {
    result.push_back(Predicate::at_most_zero({{{{kind, i}, -1}}, set.box[i].low}));
    result.push_back(Predicate::at_most_zero({{{{kind, i}, 1}}, -set.box[i].high}));
  }
  for (const auto& [normal, bound] : set.cuts) {
    Expression cut{{}, -bound};
    for (std::size_t i = 0; i < set.dimension(); ++i) {
      cut.add(normal(static_cast<Eigen::Index>(i)), Expression::of({kind, i}));
    }
    result.push_back(Predicate::at_most_zero(std::move(cut)));
  }
  return result;
}

}  // namespace dodona::reach::detail
