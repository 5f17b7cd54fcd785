#include <algorithm>
#include <utility>

#include <dodona/lp/cubes.hpp>

#include "demand_solver.hpp"

namespace dodona::lp {
namespace detail {

/// Tries one LP for the whole cube, and fixes a free position each time that this settles nothing.
/// The last resort is the plain oracle on the word, so the answers are its answers.
class CubeSearch {
public:
  CubeSearch(const Conditions& its_table, std::vector<Condition> its_domain,
             std::vector<Condition> its_predicates, Backend backend, const std::stop_token& stop,
             dodona::detail::Budget* account)
      : table(its_table),
        domain(std::move(its_domain)),
        predicates(std::move(its_predicates)),
        oracle(table, backend, stop, account),
        solver_(table, all_conditions(), backend, work, stop, account),
        shrinker_(table, all_conditions(), backend, work, stop, account),
        crossing_(stop),
        convex_(std::ranges::all_of(all_conditions(), [&](Condition one) {
          return one.is_constant() || table.is_literal(one);
        })) {}

  std::optional<std::string> refute(std::string& pattern, std::string_view word) {
    // Disjunctions are resolved as a point of the word resolves them.
    if (!convex_ && word != guided_word_) {
      if (auto nogood = refute_word(word)) return nogood;
      guide_ = point;
      guided_word_ = word;
    }
    for (bool first = true;; first = false) {
      if (const auto constant =
              collect_demands(table, domain, predicates, pattern, guide_, demands_)) {
        std::string nogood(pattern.size(), '?');
        if (*constant != Demand::of_domain)
          nogood[*constant] = predicates[*constant] == always ? '0' : '1';
        return nogood;
      }
      std::optional<std::size_t> blamed;
      const DemandSolver::Answer answer = solve(blamed);
      if (answer == DemandSolver::Answer::feasible && !blamed) return std::nullopt;
      if (answer == DemandSolver::Answer::infeasible) {
        if (is_nogood(solver_.conflict())) return shrunk(solver_.conflict());
        blame_first_free(pattern, blamed);
        if (first && !convex_ && shows_from_above(pattern)) return std::nullopt;
      }
      const std::size_t position =
          blamed.value_or(Demand::of_domain) != Demand::of_domain ? *blamed : pattern.find('?');
      if (position == std::string::npos) return refute_word(word);
      pattern[position] = word[position];
    }
  }

  const Conditions& table;
  std::vector<Condition> domain;
  std::vector<Condition> predicates;
  Work work;
  Oracle oracle;
  Point point;

private:
  [[nodiscard]] std::vector<Condition> all_conditions() const {
    std::vector<Condition> all = domain;
    all.insert(all.end(), predicates.begin(), predicates.end());
    return all;
  }

  void blame_first_free(std::string_view pattern, std::optional<std::size_t>& blamed) const {
    for (const Demand& demand : solver_.conflict()) {
      if (demand.position != Demand::of_domain && pattern[demand.position] == '?')
        blamed = std::min(demand.position, blamed.value_or(demand.position));
    }
  }

  /// A second try for the whole cube, with the rows by which all its free predicates hold at once.
  bool shows_from_above(std::string_view pattern) {
    std::string top(pattern);
    std::ranges::replace(top, '?', '1');
    if (top == guided_word_ || refute_word(top) ||
        collect_demands(table, domain, predicates, pattern, point, demands_))
      return false;
    std::optional<std::size_t> blamed;
    return solve(blamed) == DemandSolver::Answer::feasible && !blamed;
  }

  /// With a point, `blamed` is set unless it shows the cube.
  DemandSolver::Answer solve(std::optional<std::size_t>& blamed) {
    DemandSolver::Answer answer = solver_.solve(demands_);
    if (answer != DemandSolver::Answer::feasible) return answer;
    blamed = crossing_.blame(table, demands_, solver_.point());
    if (blamed && crossing_.missed()) {
      solver_.restart();
      answer = solver_.solve(demands_);
      if (answer != DemandSolver::Answer::feasible) return answer;
      blamed = crossing_.blame(table, demands_, solver_.point());
    }
    point.assign(solver_.point().begin(), solver_.point().end());
    return answer;
  }

  /// Whether the conflict's rows follow from one value for each of its positions.
  static bool is_nogood(std::span<const Demand> conflict) {
    return std::ranges::all_of(conflict, [&](const Demand& demand) {
      return demand.needed && std::ranges::none_of(conflict, [&](const Demand& other) {
               return other.position == demand.position && other.value != demand.value;
             });
    });
  }

  /// Drops each position in turn that the contradiction can do without.
  std::string shrunk(std::vector<Demand> conflict) {
    std::vector<Demand> trial;
    std::string nogood;
    const auto write = [&] {
      nogood.assign(predicates.size(), '?');
      for (const Demand& demand : conflict) {
        if (demand.position != Demand::of_domain)
          nogood[demand.position] = demand.value ? '1' : '0';
      }
    };
    write();
    for (std::size_t dropped = 0;
         (dropped = nogood.find_first_not_of('?', dropped)) != std::string::npos; ++dropped) {
      trial.clear();
      for (Demand demand : demands_) {
        const bool kept =
            demand.position == Demand::of_domain ||
            (demand.position != dropped && nogood[demand.position] == (demand.value ? '1' : '0'));
        demand.straddled = false;
        if (kept && demand.needed) trial.push_back(demand);
      }
      if (shrinker_.solve(trial) != DemandSolver::Answer::infeasible) continue;
      conflict = shrinker_.conflict();
      write();
    }
    return nogood;
  }

  std::optional<std::string> refute_word(std::string_view word) {
    const auto side = [&](std::size_t i) {
      return word[i] == '1' ? predicates[i] : !predicates[i];
    };
    Region region;
    for (const Condition member : domain) region.add(table, member);
    for (std::size_t i = 0; i < word.size(); ++i) region.add(table, side(i));
    if (oracle.settle(region)) {
      point.assign(region.witness().begin(), region.witness().end());
      return std::nullopt;
    }
    std::vector<Condition> left(oracle.conflict().begin(), oracle.conflict().end());
    std::string nogood(word.size(), '?');
    for (std::size_t i = 0; i < word.size(); ++i) {
      std::vector<Condition> members;
      table.flatten(side(i), members);
      if (std::erase_if(left, [&](Condition one) { return std::ranges::count(members, one) > 0; }) >
          0)
        nogood[i] = word[i];
    }
    return nogood;
  }

  DemandSolver solver_;
  DemandSolver shrinker_;  ///< Apart, so that each starts from a like question.
  Crossing crossing_;
  bool convex_;
  std::vector<Demand> demands_;
  Point guide_;
  std::optional<std::string> guided_word_;
};

}  // namespace detail

CubeOracle::CubeOracle(const Conditions& table, std::vector<Condition> domain,
                       std::vector<Condition> predicates, Backend backend,
                       const std::stop_token& stop, dodona::detail::Budget* account)
    : search_(std::make_unique<detail::CubeSearch>(table, std::move(domain), std::move(predicates),
                                                   backend, stop, account)) {}
CubeOracle::CubeOracle(CubeOracle&&) noexcept = default;
CubeOracle& CubeOracle::operator=(CubeOracle&&) noexcept = default;
CubeOracle::~CubeOracle() = default;

std::optional<std::string> CubeOracle::refute(std::string& pattern, std::string_view word) {
  return search_->refute(pattern, word);
}

std::span<const double> CubeOracle::point() const {
  return search_->point;
}

Work CubeOracle::work() const {
  return Work(search_->work) += search_->oracle.work();
}

void CubeOracle::join(const CubeOracle& forked) {
  search_->work += forked.work();
}

}  // namespace dodona::lp
