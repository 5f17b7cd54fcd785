#pragma once

#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

#include <dodona/dd/detail/cover/learnt_cubes.hpp>
#include <dodona/dd/detail/cover/subtractor.hpp>
#include <dodona/dd/detail/cover/widener.hpp>
#include <dodona/dd/detail/threads/work_queue.hpp>

namespace dodona::dd::detail {

/// One thread's depth-first search for words that lie in no known cube or nogood. Each branch that
/// waits holds its open words as a diagram, and catches up with what was learnt when its turn
/// comes.
template <class Oracle>
class Coverer {
public:
  Coverer(Oracle& oracle, const Order& order, WorkQueue<OpenBranch>& queue, LearntCubes& learnt,
          Monitor& monitor)
      : oracle_(oracle),
        order_(order),
        queue_(queue),
        learnt_(learnt),
        monitor_(monitor),
        forest_(order.size(), monitor.token()),
        cubes_(order.size()),
        nogoods_(order.size()),
        widener_(order) {}

  /// Works on `task` until it is done, the build must stop, or `go_on(cubes)` is false. What is
  /// left then goes back to the queue.
  template <class GoOn>
  void cover(OpenBranch task, const GoOn& go_on) {
    forest_.adopt(task.forest, std::array{&task.words.rest});
    waiting_.push_back(std::move(task.words));
    monitor_.attempt([&] {
      while (!waiting_.empty() && !monitor_.must_stop() && go_on(cubes_)) {
        if (queue_.starved() && waiting_.size() > 1) {
          queue_.add({std::move(waiting_.front()), forest_});
          waiting_.erase(waiting_.begin());
        }
        work_on_deepest();
      }
    });
    for (OpenWords& words : std::exchange(waiting_, {})) queue_.add({std::move(words), forest_});
    if (monitor_.outcome() != Outcome::complete) queue_.close();
  }

private:
  void work_on_deepest() {
    collect_garbage();
    catch_up(waiting_.back());
    OpenWords words = std::move(waiting_.back());
    waiting_.pop_back();
    if (words.rest == Forest::nothing) return;
    for (; words.level < order_.size(); ++words.level) {
      const Forest::Ref low = forest_.child(words.rest, words.level, false);
      const Forest::Ref high = forest_.child(words.rest, words.level, true);
      if (low != Forest::nothing && high != Forest::nothing) {
        waiting_.push_back({words.prefix, words.level + 1, high, words.known});
        Terms::fix(waiting_.back().prefix, words.level, true);
      }
      Terms::fix(words.prefix, words.level, low == Forest::nothing);
      words.rest = low == Forest::nothing ? high : low;
    }
    if (!settle(words.prefix)) waiting_.push_back(std::move(words));
  }

  /// Asks until `point` lies in a cube or a nogood. False if the build must stop first.
  bool settle(Terms::Term point) {
    Word word(order_.size());
    for (Level level; level < word.size(); ++level)
      word.set(order_[level], Terms::is_one(point, level));
    for (bool settled = false; !settled;) {
      if (monitor_.must_stop()) return false;
      update();
      std::optional<Cube> cube = widener_.widen(point);
      if (!cube) return true;
      std::optional<Cube> nogood;
      if (!monitor_.attempt([&] { nogood = oracle_.refute(*cube, word); })) return false;
      if (nogood ? !nogood->meets(*cube) : !cube->contains(word))
        throw std::logic_error(
            "an oracle must keep the word in its cube, or give a nogood that meets the cube");
      learnt_.record(nogood.value_or(*cube), nogood.has_value(), order_);
      monitor_.add_questions(1);
      settled = !nogood;
    }
    update();
    return true;
  }

  void update() {
    std::size_t next = nogoods_.size();
    learnt_.update(cubes_, nogoods_);
    for (; next < nogoods_.size(); ++next) widener_.add(nogoods_[next]);
  }

  void catch_up(OpenWords& words) {
    if (words.known.nogoods > nogoods_.size() || words.known.cubes > cubes_.size()) update();
    const auto fitting = [&](const Terms& terms, std::size_t first) {
      fitting_.clear();
      for (std::size_t i = first; i < terms.size(); ++i) {
        if (Terms::meet(terms[i], words.prefix)) fitting_.push_back(terms[i]);
      }
      return std::span(fitting_);
    };
    words.rest =
        subtractor_.subtract(words.rest, fitting(nogoods_, words.known.nogoods), words.level);
    if (words.rest != Forest::nothing)
      words.rest = forest_.without(words.rest,
                                   unite(forest_, fitting(cubes_, words.known.cubes), words.level));
    words.known = {cubes_.size(), nogoods_.size()};
  }

  void collect_garbage() {
    if (forest_.size() < next_collection_) return;
    std::vector<Forest::Ref*> roots;
    for (OpenWords& words : waiting_) roots.push_back(&words.rest);
    forest_.keep_only(roots);
    next_collection_ = std::max(least_collected, 4 * forest_.size());
  }

  static constexpr std::size_t least_collected = 1U << 15U;

  Oracle& oracle_;
  const Order& order_;
  WorkQueue<OpenBranch>& queue_;
  LearntCubes& learnt_;
  Monitor& monitor_;
  Forest forest_;
  Subtractor subtractor_{forest_};
  std::size_t next_collection_ = least_collected;
  std::vector<OpenWords> waiting_;  ///< The deepest last.
  Terms cubes_;
  Terms nogoods_;
  Widener widener_;
  std::vector<Terms::Term> fitting_;
};

}  // namespace dodona::dd::detail
