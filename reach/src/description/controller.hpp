#pragma once

#include <functional>
#include <map>

#include "statements.hpp"

namespace dodona::reach::detail {

/// Turns the key `controller` into states and updates. Each name that the code assigns is a state.
/// One that the plant reads after a delay has further states, for its values on the way there.
class Controller {
public:
  explicit Controller(const Node& node);

  [[nodiscard]] bool assigns(const std::string& name) const { return names_.contains(name); }

  /// Adds its states to those of the plant, which `reads` some of its names. Those that `initial`
  /// gives come first; returns how many states there are up to the last of them.
  std::size_t add_states(Model& model, const Vocabulary& constants, const Node* initial,
                         const std::function<bool(const std::string&)>& reads);
  /// The state in which the plant sees a name.
  [[nodiscard]] Symbol seen(const std::string& name) const {
    return {Symbol::Kind::state, names_.at(name).seen};
  }
  /// `names`, with the values that the plant sees.
  [[nodiscard]] Vocabulary for_the_plant(Vocabulary names) const;

  /// Puts its updates before those that `model` has. `names` takes kinks.
  void read_code(Model& model, Vocabulary names) const;
  /// For each state that only repeats another, that one. They begin alike.
  [[nodiscard]] std::map<std::size_t, std::size_t> copies() const;

private:
  struct Name {
    const Statement* first = nullptr;
    std::size_t state = 0;
    std::size_t seen = 0;
    bool acts = false;                ///< Whether the plant reads it.
    std::vector<std::size_t> past{};  ///< The states of its earlier values, the latest first.
  };

  void read_timing(const Model& model, const Vocabulary& constants);

  const Node& node_;
  std::vector<Statement> code_;
  std::vector<std::string> order_;
  std::map<std::string, Name> names_;
  std::size_t period_ = 1;
  std::size_t delay_ = 0;
};

/// A length of time, which must be a whole number of the model's steps.
std::size_t whole_steps(const Node& node, std::string_view what, const Model& model,
                        const Vocabulary& constants);

}  // namespace dodona::reach::detail
