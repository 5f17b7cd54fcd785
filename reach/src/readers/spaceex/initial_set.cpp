#include "initial_set.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <dodona/text/scan.hpp>

#include "../../description/sets.hpp"

namespace dodona::reach::detail::spaceex {
namespace {

bool bounded_somehow(const lp::Polytope& set, std::size_t coordinate) {
  return std::isfinite(set.box[coordinate].radius()) ||
         std::ranges::any_of(set.cuts, [&](const lp::HalfSpace& cut) {
           return cut.normal(static_cast<Eigen::Index>(coordinate)) != 0;
         });
}

/// The convex pieces of `initially`, each in its mode.
class InitialPieces {
public:
  InitialPieces(const Network& network, const Roles& roles, const Origin& initially, Model& model)
      : network_(network), roles_(roles), initially_(initially), model_(model) {}

  /// Multiplies out the disjunctions among `parts`.
  void add(ModeId mode, std::vector<Predicate> parts) {
    constexpr std::size_t most_pieces = 10'000;
    if (++tried_ > most_pieces)
      throw InputError(initially_, fmt::format("initially has more than {} cases", most_pieces));
    const auto found = std::ranges::find(parts, Predicate::Kind::any, &Predicate::kind);
    if (found != parts.end()) {
      for (const Predicate choice = *found; const Predicate& one : choice.parts) {
        *found = one;
        add(mode, Predicate{Predicate::Kind::all, parts}.conjuncts());
      }
      return;
    }
    try {
      pieces_.emplace_back(mode, set_of(mode, parts));
    } catch (const EmptySet& error) {
      why_empty_ = error.what();
    }
  }

  /// One piece is the initial set. Several are conditions on the box around them.
  void finish() {
    if (pieces_.empty())
      throw InputError(why_empty_.value_or(initially_.locate("initially never holds")));
    model_.initial_mode = pieces_[0].first;
    model_.initial = pieces_[0].second;
    if (pieces_.size() == 1) return;
    model_.initial.cuts.clear();
    for (const auto& piece : pieces_) {
      std::ranges::transform(
          model_.initial.box, piece.second.box, model_.initial.box.begin(),
          [](lp::Interval a, lp::Interval b) {
            return lp::Interval{std::min(a.low, b.low), std::max(a.high, b.high)};
          });
    }
    const std::vector<Predicate> implied = constraints_of(model_.initial, Symbol::Kind::state);
    for (const auto& [mode, set] : pieces_) {
      Predicate own{Predicate::Kind::all, constraints_of(set, Symbol::Kind::state)};
      std::erase_if(own.parts,
                    [&](const Predicate& one) { return std::ranges::count(implied, one) > 0; });
      if (model_.starts.empty() || model_.starts.back().mode != mode) {
        model_.starts.push_back({mode, std::move(own)});
      } else if (Predicate& so_far = model_.starts.back().condition;
                 so_far.kind == Predicate::Kind::any) {
        so_far.parts.push_back(std::move(own));
      } else {
        so_far = {Predicate::Kind::any, {so_far, std::move(own)}};
      }
    }
  }

private:
  lp::Polytope set_of(ModeId mode, const std::vector<Predicate>& constraints) {
    SetBuilder builder(Symbol::Kind::state, model_.states, "initially, within the invariant,");
    for (const Predicate& constraint : constraints) {
      if (const auto idle = not_of_states(constraint, mode)) {
        const std::string warning =
            initially_.locate("initially constrains " + text::quote(*idle) +
                              ", which is not a state; that constraint is not used");
        if (std::ranges::count(model_.warnings, warning) == 0) model_.warnings.push_back(warning);
      } else {
        builder.constrain(roles_.translate(constraint, mode), initially_);
      }
    }
    for (const Predicate& part : model_.modes[mode].invariant.parts) {
      if (part.kind != Predicate::Kind::any) builder.constrain(part, model_.origin);
    }
    for (std::size_t i = 0; i < model_.states.size(); ++i) {
      const std::size_t index = roles_.variable_of_state(i);
      const NetworkVariable& variable = network_.variables[index];
      if (roles_.definitions(mode).contains(index)) builder.bound(i, {});
      if (variable.constant && !bounded_somehow(builder.so_far(), i)) {
        throw InputError(
            variable.origin,
            fmt::format("the constant {} is unbounded; give it a value or a range in 'initially'",
                        text::quote(variable.name)));
      }
    }
    return builder.finish(initially_);
  }

  /// The name of a variable in `constraint` that is an input, depends on one, or is unused.
  [[nodiscard]] std::optional<std::string> not_of_states(const Predicate& constraint,
                                                         ModeId mode) const {
    for (const Predicate* leaf : constraint.leaves()) {
      for (const auto& term : leaf->expression.terms) {
        const auto meaning = roles_.meaning(term.first.index, mode);
        if (!meaning || meaning->uses(Symbol::Kind::input))
          return network_.variables[term.first.index].name;
      }
    }
    return std::nullopt;
  }

  const Network& network_;
  const Roles& roles_;
  const Origin& initially_;
  Model& model_;
  std::vector<std::pair<ModeId, lp::Polytope>> pieces_;
  std::optional<std::string> why_empty_;
  std::size_t tried_ = 0;
};

}  // namespace

void read_initial_set(const Network& network, const Automaton& automaton, const Roles& roles,
                      const Origin& initially, Model& model) {
  InitialPieces pieces(network, roles, initially, model);
  for (const Start& start : automaton.starts) pieces.add(start.mode, start.condition.conjuncts());
  pieces.finish();
}

}  // namespace dodona::reach::detail::spaceex
