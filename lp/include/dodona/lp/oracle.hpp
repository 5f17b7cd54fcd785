#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include <dodona/core/detail/budget.hpp>
#include <dodona/lp/lemma.hpp>
#include <dodona/lp/region.hpp>

namespace dodona::lp {

enum class Backend {
  automatic,  ///< The dense screen, and Clp for what it cannot settle.
  clp
};

/// Who answered how many questions.
struct Work {
  std::uint64_t by_witness = 0;
  std::uint64_t by_certificate = 0;
  std::uint64_t by_screen = 0;
  std::uint64_t by_clp = 0;
  /// Answers for which neither a witness nor a ray checked. They count as feasible.
  std::uint64_t borderline = 0;

  [[nodiscard]] std::uint64_t lp_solves() const { return by_screen + by_clp; }
  Work& operator+=(const Work& other);
  Work& operator-=(const Work& other);
};

/// Decides whether regions are empty. It believes a solver only once a witness or a Farkas ray has
/// checked against the table's rows, and it reuses both. One thread at a time may use it.
class Oracle {
public:
  /// `table` must outlive the oracle. It may grow between questions. Once `stop` fires, a question
  /// that needs an LP throws Stopped. `account` is for Dodona's own adapters, and counts the work.
  explicit Oracle(const Conditions& table, Backend backend = Backend::automatic,
                  std::stop_token stop = {}, dodona::detail::Budget* account = nullptr);
  Oracle(Oracle&&) noexcept;
  Oracle& operator=(Oracle&&) noexcept;
  ~Oracle();

  /// Whether `region` has a point. If so, it now holds one as its witness.
  bool settle(Region& region);
  /// The same, from scratch.
  bool satisfiable(std::span<const Condition> conditions);

  /// After an answer of no: members of the question that have no point in common.
  [[nodiscard]] std::span<const Condition> conflict() const;

  /// From now on, appends to `proof` each lemma as it is learnt.
  void record(std::vector<Lemma>& proof);

  [[nodiscard]] const Conditions& table() const;
  [[nodiscard]] Work work() const;
  /// An oracle for another thread, which has learnt and counted nothing.
  [[nodiscard]] Oracle fork() const;
  void join(const Oracle& forked);

private:
  std::unique_ptr<detail::Search> search_;
};

}  // namespace dodona::lp
