#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <stop_token>
#include <utility>
#include <vector>

#include <dodona/dd/build_options.hpp>
#include <dodona/dd/fold.hpp>

namespace dodona::dd::detail {

/// Many functions of the same levels that share their nodes, with edges that skip free levels. An
/// operation costs what it changes, where one on a Diagram rebuilds every level. It recurses once
/// for each level, and throws LimitReached.
class Forest {
public:
  using Ref = std::uint32_t;
  static constexpr Ref nothing = 0;
  static constexpr Ref everything = 1;

  explicit Forest(std::size_t levels, std::stop_token stop = {})
      : stop_(std::move(stop)), branches_(2, {static_cast<std::uint32_t>(levels), 0, 0}) {
    resize_tables();
  }

  Forest(std::size_t levels, const Limits& limits) : Forest(levels, limits.stop) {
    most_nodes_ = std::min(limits.max_nodes, most_nodes_);
  }

  [[nodiscard]] std::size_t levels() const { return level(nothing); }
  /// The number of nodes made so far, in use or not.
  [[nodiscard]] std::size_t size() const { return branches_.size(); }
  /// Past this many steps in all, operations throw Stopped.
  void limit_steps(std::uint64_t most) { most_steps_ = most; }

  [[nodiscard]] std::size_t level(Ref ref) const { return branches_[ref].level; }
  /// What is left once `at`, which is not below its top, has `value`.
  [[nodiscard]] Ref child(Ref ref, std::size_t at, bool value) const {
    const Branch& branch = branches_[ref];
    return branch.level != at ? ref : value ? branch.high : branch.low;
  }

  Ref make(std::size_t at, Ref low, Ref high) {
    if (low == high) return low;
    const Branch wanted{static_cast<std::uint32_t>(at), low, high};
    Ref& slot = slot_of(wanted);
    if (slot != nothing) return slot;
    if (size() > most_nodes_) throw LimitReached(Outcome::node_limit);
    const Ref added = slot = static_cast<Ref>(size());
    branches_.push_back(wanted);
    if (2 * size() > unique_.size()) resize_tables();
    return added;
  }

  /// The same, and quicker if that is `old`.
  Ref remake(Ref old, std::size_t at, Ref low, Ref high) {
    const bool unchanged = branches_[old] == Branch{static_cast<std::uint32_t>(at), low, high};
    return unchanged ? old : make(at, low, high);
  }

  /// For each step of an operation, so that it notices a stop.
  void count_steps(std::uint64_t count = 1) {
    if ((steps_ += count) > most_steps_ || stop_.stop_requested()) throw Stopped{};
  }

  Ref either(Ref a, Ref b) {
    if (a > b) std::swap(a, b);
    if (a == nothing || a == b) return b;
    return a == everything ? a : apply<&Forest::either>(a, b, a | either_tag);
  }
  Ref without(Ref a, Ref b) {
    if (a == nothing || b == nothing) return a;
    return b == everything || a == b ? nothing : apply<&Forest::without>(a, b, a);
  }

  Ref both(Ref a, Ref b) { return without(a, without(a, b)); }

  Ref from_diagram(const Diagram& diagram) {
    return fold(diagram, nothing, everything, [&](Variable variable, Ref low, Ref high) {
      count_steps();
      return make(diagram.order().level_of(variable), low, high);
    });
  }

  [[nodiscard]] Diagram diagram(Ref root, const Order& order) const {
    Layers layers(levels());
    std::vector<Ref> here{root};
    std::vector<Ref> below;
    std::vector<NodeId> ids(size(), no_node);
    for (std::size_t at = 0; at < levels(); ++at) {
      const auto visit = [&](Ref ref) {
        if (ref != nothing && ids[ref] == no_node) {
          ids[ref] = NodeId{below.size()};
          below.push_back(ref);
        }
        return ids[ref];
      };
      for (const Ref ref : here)
        layers[at].push_back({visit(child(ref, at, false)), visit(child(ref, at, true))});
      for (const Ref ref : below) ids[ref] = no_node;
      here = std::exchange(below, {});
    }
    return {order, std::move(layers), root == nothing ? no_node : NodeId{0}};
  }

  /// Copies `roots` of `other` to here, and renames them. No stop interrupts this.
  void adopt(const Forest& other, std::span<Ref* const> roots) {
    std::vector<Ref> copies(other.size(), nothing);
    copies[everything] = everything;
    for (Ref* root : roots) *root = copy(other, *root, copies);
  }

  /// Frees all that `roots` do not reach, and renames them.
  void keep_only(std::span<Ref* const> roots) {
    Forest old(levels());
    old.branches_.swap(branches_);
    std::ranges::fill(unique_, nothing);
    std::ranges::fill(results_, Result{});
    adopt(old, roots);
  }

private:
  struct Branch {
    std::uint32_t level;
    Ref low;
    Ref high;

    friend bool operator==(const Branch&, const Branch&) = default;
  };

  /// A remembered operation. Newer ones overwrite it.
  struct Result {
    Ref tagged = nothing;
    Ref second = nothing;
    Ref value = nothing;
  };
  static constexpr Ref either_tag = Ref{1} << 31U;

  template <Ref (Forest::*operation)(Ref, Ref)>
  Ref apply(Ref a, Ref b, Ref tagged) {
    const std::uint64_t hash = mix(0, std::uint64_t{tagged} << 32U | b);
    if (const Result& known = results_[hash & (results_.size() - 1)];
        known.tagged == tagged && known.second == b)
      return known.value;
    count_steps();
    const std::size_t at = std::min(level(a), level(b));
    const Ref low = (this->*operation)(child(a, at, false), child(b, at, false));
    const Ref high = (this->*operation)(child(a, at, true), child(b, at, true));
    const Ref value = remake(a, at, low, high);
    results_[hash & (results_.size() - 1)] = {tagged, b, value};
    return value;
  }

  Ref& slot_of(const Branch& branch) {
    const std::size_t mask = unique_.size() - 1;
    std::size_t at = mix(branch.level, std::uint64_t{branch.low} << 32U | branch.high) & mask;
    while (unique_[at] != nothing && branches_[unique_[at]] != branch) at = (at + 1) & mask;
    return unique_[at];
  }

  void resize_tables() {
    unique_.assign(std::max<std::size_t>(256, 2 * unique_.size()), nothing);
    results_.assign(unique_.size() / 4, {});
    for (Ref ref = 2; ref < size(); ++ref) slot_of(branches_[ref]) = ref;
  }

  Ref copy(const Forest& other, Ref ref, std::vector<Ref>& copies) {
    if (ref == nothing || copies[ref] != nothing) return copies[ref];
    const Branch branch = other.branches_[ref];
    const Ref low = copy(other, branch.low, copies);
    return copies[ref] = make(branch.level, low, copy(other, branch.high, copies));
  }

  std::stop_token stop_;
  std::size_t most_nodes_ = either_tag - 1;
  std::uint64_t most_steps_ = UINT64_MAX;
  std::uint64_t steps_ = 0;
  std::vector<Branch> branches_;
  std::vector<Ref> unique_;
  std::vector<Result> results_;
};

}  // namespace dodona::dd::detail
