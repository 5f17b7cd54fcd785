#include <algorithm>
#include <utility>

#include <dodona/core/stopped.hpp>
#include <dodona/lp/oracle.hpp>

#include "cases.hpp"
#include "convex_solver.hpp"
#include "nogoods.hpp"

namespace dodona::lp {
namespace detail {

/// Solves a region's literals, and branches only on a disjunction that their solution violates. A
/// failure names the members to blame, so branches that played no part in it are not retried.
class Search {
public:
  Search(const Conditions& conditions, Backend chosen, std::stop_token its_stop,
         dodona::detail::Budget* its_account)
      : table(conditions),
        backend(chosen),
        stop(std::move(its_stop)),
        account(its_account),
        convex_(conditions, chosen, work) {
    convex_.solver().charge_to(account);
  }

  bool settle(Region& region) {
    split_.clear();
    const auto fresh = region.members().subspan(region.settled_);
    if (std::ranges::find(fresh, never) != fresh.end()) {
      conflict_ = {never};
      return false;
    }
    if (std::ranges::all_of(fresh, [&](Condition member) { return is_met(member, region); })) {
      ++work.by_witness;
    } else if (!solve(region)) {
      return false;
    }
    region.settled_ = region.members_.size();
    return true;
  }

  [[nodiscard]] std::span<const Condition> conflict() const { return conflict_; }

  const Conditions& table;
  Backend backend;
  std::stop_token stop;
  dodona::detail::Budget* account;
  Work work;
  std::vector<Lemma>* proof = nullptr;

private:
  static bool holds(std::span<const Condition> members, Condition member) {
    return std::ranges::find(members, member) != members.end();
  }

  bool is_met(Condition member, const Region& region) {
    constexpr std::uint64_t operations_a_question = 500;  // In the builder, and in known nogoods.
    convex_.solver().count(operations_a_question + table.weight(member));
    return table.clearance(member, region.witness()) >= 0;
  }

  /// On failure, conflict_ is an infeasible subset of the region's members.
  bool solve(Region& region) {
    Stopped::throw_if(stop);
    for (const Condition fresh : region.members().subspan(region.settled_)) {
      const auto known = nogoods_.find(fresh, region.members_, region.signature_);
      if (known.empty()) continue;
      ++work.by_certificate;
      conflict_.assign(known.begin(), known.end());
      return false;
    }
    region.chosen_ = {};
    region.relaxed_ = convex_.solve(region.members_, region.relaxed_);
    if (!region.relaxed_) return learn(region, convex_.refutation());

    for (auto member = region.members_.rbegin(); member != region.members_.rend(); ++member) {
      // A borderline point may miss even the case that was chosen for it.
      if (table.is_literal(*member) || holds(split_, *member)) continue;
      if (is_met(*member, region)) continue;
      split_.push_back(*member);
      const bool found = branch(region, *member);
      split_.pop_back();
      return found;
    }
    return true;
  }

  bool branch(Region& region, Condition disjunction) {
    Lemma lemma{{disjunction}, {}, disjunction};
    for (const Condition part : nearest_first(table, disjunction, region.witness())) {
      Region choice = region;
      choice.settled_ = choice.members_.size();
      choice.add(table, part);
      if (solve(choice)) {
        region.chosen_ = choice.chosen_ ? choice.chosen_ : choice.relaxed_;
        return true;
      }
      const auto inherited = [&](Condition member) { return holds(region.members_, member); };
      if (std::ranges::all_of(conflict_, inherited)) return false;
      for (const Condition member : conflict_) {
        if (inherited(member) && !holds(lemma.members, member)) lemma.members.push_back(member);
      }
    }
    return learn(region, lemma);
  }

  /// Remembers why `region` is empty. Always false, as the answer to pass on.
  bool learn(const Region& region, const Lemma& lemma) {
    conflict_ = lemma.members;
    nogoods_.add(*std::find_first_of(region.members_.rbegin(), region.members_.rend(),
                                     conflict_.begin(), conflict_.end()),
                 conflict_);
    if (proof != nullptr) proof->push_back(lemma);
    return false;
  }

  ConvexSolver convex_;
  Nogoods nogoods_;
  std::vector<Condition> conflict_;
  std::vector<Condition> split_;
};

}  // namespace detail

namespace {

constexpr std::array work_counters{&Work::by_witness, &Work::by_certificate, &Work::by_screen,
                                   &Work::by_clp, &Work::borderline};

}  // namespace

Work& Work::operator+=(const Work& other) {
  for (const auto counter : work_counters) this->*counter += other.*counter;
  return *this;
}

Work& Work::operator-=(const Work& other) {
  for (const auto counter : work_counters) this->*counter -= other.*counter;
  return *this;
}

Oracle::Oracle(const Conditions& table, Backend backend, std::stop_token stop,
               dodona::detail::Budget* account)
    : search_(std::make_unique<detail::Search>(table, backend, std::move(stop), account)) {}
Oracle::Oracle(Oracle&&) noexcept = default;
Oracle& Oracle::operator=(Oracle&&) noexcept = default;
Oracle::~Oracle() = default;

bool Oracle::settle(Region& region) {
  return search_->settle(region);
}

bool Oracle::satisfiable(std::span<const Condition> conditions) {
  Region region;
  for (const Condition condition : conditions) region.add(table(), condition);
  return settle(region);
}

std::span<const Condition> Oracle::conflict() const {
  return search_->conflict();
}

void Oracle::record(std::vector<Lemma>& proof) {
  search_->proof = &proof;
}

const Conditions& Oracle::table() const {
  return search_->table;
}

Work Oracle::work() const {
  return search_->work;
}

Oracle Oracle::fork() const {
  return Oracle(search_->table, search_->backend, search_->stop, search_->account);
}

void Oracle::join(const Oracle& forked) {
  search_->work += forked.work();
}

}  // namespace dodona::lp
