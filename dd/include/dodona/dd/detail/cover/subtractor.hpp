#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include <dodona/dd/detail/cover/terms.hpp>

namespace dodona::dd::detail {

/// Takes cubes out of the functions of a forest. The union of many short cubes can be vast where
/// the difference is not, so it is never formed: 64 cubes go down a function at once, as the bits
/// of a mask, and each is dropped wherever nothing below can meet it.
class Subtractor {
public:
  using Ref = Forest::Ref;

  explicit Subtractor(Forest& forest) : forest_(forest), columns_(forest.levels() + 1) {}

  /// `from` without `terms`, both from `level` down. It reorders the terms.
  Ref subtract(Ref from, std::span<Terms::Term> terms, std::size_t level = 0) {
    // Taking those that begin last first, with like ones together, makes far fewer nodes.
    if (terms.size() > batch)
      std::ranges::sort(terms,
                        [&](Terms::Term a, Terms::Term b) { return Terms::precedes(a, b, level); });
    for (std::size_t first = 0; first < terms.size() && from != Forest::nothing; first += batch) {
      load(terms.subspan(first, std::min(batch, terms.size() - first)), level);
      from = cut(from, level, loaded_);
    }
    return from;
  }

  static constexpr std::size_t batch = 64;

private:
  using Mask = std::uint64_t;  ///< A bit for each cube of the batch.

  struct Column {
    std::array<Mask, 2> refuse{};  ///< The cubes that do not allow 0 here, and 1.
    Mask unfinished = 0;           ///< Those that fix this level or one below.
  };
  struct Meeting {
    std::uint64_t round = 0;
    Mask cubes = 0;
  };
  struct Question {
    std::uint64_t round_and_level = 0;
    Mask cubes = 0;
    Ref from = Forest::nothing;

    friend bool operator==(const Question&, const Question&) = default;
  };
  struct Answer {
    Question question;
    Ref rest = Forest::nothing;
  };

  void load(std::span<const Terms::Term> terms, std::size_t level) {
    constexpr std::size_t fewest_answers = 256;
    std::fill_n(columns_.begin(), end_, Column{});
    end_ = 0;
    loaded_ = 0;
    for (const Terms::Term term : terms) {
      const Mask bit = loaded_ + 1;
      loaded_ |= bit;
      Terms::for_each_fixed(term, [&](std::size_t at, bool value) {
        columns_[at].refuse[value ? 0 : 1] |= bit;
        end_ = std::max(end_, at + 1);
      });
    }
    for (std::size_t at = end_; at-- > level;) {
      Column& column = columns_[at];
      column.unfinished = column.refuse[0] | column.refuse[1] | columns_[at + 1].unfinished;
    }
    round_ += columns_.size();
    meetings_.resize(std::max(meetings_.size(), forest_.size()));
    asked_ = 0;
    make_room(fewest_answers);
  }

  /// The cubes that some word of `from` fits, at its top level and below.
  Mask meeting(Ref from) {
    if (from == Forest::nothing) return 0;
    if (meetings_[from].round == round_) return meetings_[from].cubes;
    const std::size_t at = forest_.level(from);
    if (at >= end_) return loaded_;
    forest_.count_steps();
    Mask cubes = 0;
    for (const bool value : {false, true}) {
      const Mask allowing = loaded_ & ~columns_[at].refuse[value ? 1 : 0];
      if (allowing != 0) cubes |= allowing & meeting(forest_.child(from, at, value));
    }
    meetings_[from] = {round_, cubes};
    return cubes;
  }

  /// `from` without `cubes`, both from level `at` down.
  Ref cut(Ref from, std::size_t at, Mask cubes) {
    cubes &= meeting(from);
    if (cubes == 0) return from;
    for (const std::size_t top = forest_.level(from);; ++at) {
      const auto& [refuse, unfinished] = columns_[at];
      if ((cubes & ~unfinished) != 0) return Forest::nothing;
      if (at == top || (cubes & (refuse[0] | refuse[1])) != 0) break;
    }
    const Question question{round_ + at, cubes, from};
    const std::uint64_t hash = mix(mix(at, cubes), from);
    if (const Answer& known = answers_[hash & (room_ - 1)]; known.question == question)
      return known.rest;
    forest_.count_steps();
    if (++asked_ > room_ / 2 && room_ <= 2 * forest_.size()) make_room(2 * room_);
    const Ref low = cut(forest_.child(from, at, false), at + 1, cubes & ~columns_[at].refuse[0]);
    const Ref high = cut(forest_.child(from, at, true), at + 1, cubes & ~columns_[at].refuse[1]);
    const Ref rest = forest_.remake(from, at, low, high);
    answers_[hash & (room_ - 1)] = {question, rest};
    return rest;
  }

  /// A small batch keeps to the first answers, which stay in the processor's cache.
  void make_room(std::size_t room) {
    answers_.resize(std::max(answers_.size(), room));
    room_ = room;
  }

  Forest& forest_;
  std::vector<Column> columns_;
  Mask loaded_ = 0;
  std::size_t end_ = 0;      ///< One past the last level that a loaded cube fixes.
  std::uint64_t round_ = 0;  ///< Tells this batch's entries from stale ones.
  std::vector<Meeting> meetings_;
  std::vector<Answer> answers_;  ///< Newer ones overwrite older.
  std::size_t room_ = 0;
  std::size_t asked_ = 0;
};

}  // namespace dodona::dd::detail
