#include "judges.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace dodona::star::detail {

RecordingJudge::RecordingJudge(Certificates& certificates) : certificates_(certificates) {
  oracle().record(certificates.lemmas);
}

std::vector<double> RecordingJudge::multipliers(const lp::Conditions& set,
                                                std::span<const lp::Condition> cuts,
                                                const lp::Form& form) {
  const auto [entry, added] =
      bound_named_.try_emplace(name_of_bound(set, cuts, form), certificates_.bounds.size());
  if (added) {
    certificates_.bound_names.push_back(entry->first);
    certificates_.bounds.push_back(SolverJudge::multipliers(set, cuts, form));
  }
  return certificates_.bounds[entry->second];
}

void RecordingJudge::name_lemmas() {
  Names names(*table());
  std::unordered_map<std::uint64_t, std::uint32_t> codes;
  const auto rename = [&](lp::Condition& member) {
    if (member.is_constant()) return;
    const auto [entry, added] = codes.try_emplace(names.of(member), 2 * codes.size() + 2);
    if (added) certificates_.names.push_back(entry->first);
    member = lp::Condition(entry->second + (member.negated() ? 1 : 0));
  };
  for (lp::Lemma& lemma : certificates_.lemmas) {
    std::ranges::for_each(lemma.members, rename);
    if (lemma.split) rename(*lemma.split);
  }
}

void Refuted::add(std::vector<lp::Condition> members) {
  std::sort(members.begin(), members.end());
  members.erase(std::unique(members.begin(), members.end()), members.end());
  std::size_t at = 0;
  for (const lp::Condition member : members) {
    at = nodes_[at].next.try_emplace(member, nodes_.size()).first->second;
    if (at == nodes_.size()) nodes_.emplace_back();
  }
  nodes_[at].ends = true;
}

bool Refuted::within(std::span<const lp::Condition> sorted, std::size_t at) const {
  const Node& node = nodes_[at];
  return node.ends || std::ranges::any_of(node.next, [&](const auto& edge) {
           const auto found = std::lower_bound(sorted.begin(), sorted.end(), edge.first);
           return found != sorted.end() && *found == edge.first &&
                  within({found + 1, sorted.end()}, edge.second);
         });
}

LemmaJudge::LemmaJudge(const Certificates& certificates, std::vector<std::string>& faults)
    : certificates_(certificates), faults_(faults), names_(*table()) {
  refuted_.add({lp::never});
  for (std::size_t i = 0; i < certificates.bound_names.size(); ++i)
    bound_named_.emplace(certificates.bound_names[i], i);
}

bool LemmaJudge::possible(std::span<const lp::Condition> conditions) {
  check_lemmas_now_meaningful();
  return !refuted_.within(conditions);
}

std::vector<double> LemmaJudge::multipliers(const lp::Conditions& set,
                                            std::span<const lp::Condition> cuts,
                                            const lp::Form& form) {
  const auto named = bound_named_.find(name_of_bound(set, cuts, form));
  const std::size_t at = named == bound_named_.end() ? SIZE_MAX : named->second;
  return at < certificates_.bounds.size() ? certificates_.bounds[at] : std::vector<double>{};
}

void LemmaJudge::check_the_rest() {
  check_lemmas_now_meaningful();
  if (checked_ < certificates_.lemmas.size())
    faults_.emplace_back("a lemma names a constraint that the model does not have");
}

void LemmaJudge::check_lemmas_now_meaningful() {
  if (std::exchange(tried_at_, table()->code_limit()) == table()->code_limit()) return;
  for (; checked_ < certificates_.lemmas.size(); ++checked_) {
    const std::optional<lp::Lemma> lemma = resolved(certificates_.lemmas[checked_]);
    if (!lemma) return;
    if (proved(*lemma)) {
      refuted_.add(lemma->members);
    } else {
      faults_.push_back(fmt::format("lemma {} does not hold: its {} proves nothing", checked_ + 1,
                                    lemma->split ? "case split" : "ray"));
    }
  }
}

std::optional<lp::Lemma> LemmaJudge::resolved(lp::Lemma lemma) {
  const auto resolve = [&](lp::Condition& member) {
    if (member.is_constant()) return true;
    const std::size_t at = member.code() / 2 - 1;
    const auto found =
        at < certificates_.names.size() ? names_.find(certificates_.names[at]) : std::nullopt;
    if (found) member = member.negated() ? !*found : *found;
    return found.has_value();
  };
  if (!std::ranges::all_of(lemma.members, resolve) || (lemma.split && !resolve(*lemma.split)))
    return std::nullopt;
  return lemma;
}

bool LemmaJudge::proved(const lp::Lemma& lemma) {
  if (!lemma.split) return lp::refutes(*table(), lemma.members, lemma.ray, scratch_);
  if (std::ranges::count(lemma.members, *lemma.split) == 0 ||
      table()->kind(*lemma.split) != lp::Conditions::Kind::any)
    return false;
  std::vector<lp::Condition> sorted = lemma.members;
  std::sort(sorted.begin(), sorted.end());
  return std::ranges::all_of(table()->parts(*lemma.split), [&](lp::Condition part) {
    std::vector<lp::Condition> with_case = sorted;
    table()->flatten(part, with_case);
    const auto added = with_case.begin() + std::ssize(sorted);
    std::sort(added, with_case.end());
    std::inplace_merge(with_case.begin(), added, with_case.end());
    return refuted_.within(with_case);
  });
}

}  // namespace dodona::star::detail
