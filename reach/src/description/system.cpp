#include "system.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/noise.hpp"
#include "controller.hpp"
#include "equations.hpp"
#include "networks.hpp"

namespace dodona::reach::detail {
namespace {

class SystemReader {
public:
  SystemReader(const Node& root, const Vocabulary& constants, MatrixReader& matrices, Model& model)
      : root_(root),
        constants_(constants),
        matrices_(matrices),
        model_(model),
        networks_(read_networks(root.find("networks"), matrices, constants)) {
    for (const Parameter& parameter : model.parameters) symbols_.insert(parameter.name);
    if (const Node* controller = root.find("controller")) controller_.emplace(*controller);
  }

  System read(const std::vector<ModeSource>& modes) {
    Equations::stand_in(modes) ? read_equations(modes) : read_matrices(modes);
    symbols_.insert(model_.states.begin(), model_.states.end());
    read_outputs();
    if (controller_) {
      Kinks kinks(networks_, constants_.noise);
      Vocabulary names = for_the_plant();
      names.kinks = &kinks;
      controller_->read_code(model_, equations_ ? equations_->with_outputs(names) : names);
      system_.copies = controller_->copies();
    }
    return std::move(system_);
  }

private:
  [[nodiscard]] Vocabulary for_the_plant() const {
    const Vocabulary names = vocabulary_of(model_, constants_);
    return controller_ ? controller_->for_the_plant(names) : names;
  }

  [[nodiscard]] bool is_assigned(const std::string& name) const {
    return controller_ && controller_->assigns(name);
  }

  /// `inputs` are those of the plant, some of which may be the controller's.
  void add_controller(const std::function<bool(const std::string&)>& reads) {
    system_.given = plant_states_ = model_.states.size();
    const std::vector<std::string> inputs = model_.inputs;
    std::erase_if(model_.inputs, [&](const std::string& name) { return is_assigned(name); });
    if (controller_)
      system_.given = controller_->add_states(model_, constants_, root_.find("initial"), reads);
    for (std::size_t next = 0; const std::string& name : inputs)
      columns_.push_back(controller_ && is_assigned(name) ? controller_->seen(name)
                                                          : Symbol{Symbol::Kind::input, next++});
  }

  void read_equations(const std::vector<ModeSource>& modes) {
    Equations& equations = equations_.emplace(root_, modes);
    model_.origin = equations.states().front()->line().origin();
    for (const Statement* state : equations.states())
      model_.states.push_back(declare(state->targets()[0], state->line()));
    if (const Node* listed = root_.find("inputs")) {
      model_.inputs = read_names(listed, "inputs", "u", 0);
    } else {
      for (const std::string& name : inputs_named(root_, constants_)) {
        if (is_assigned(name))
          given_inputs(root_)->fail(text::quote(name) +
                                    " is assigned by the controller, and needs no set");
        model_.inputs.push_back(declare(name, *given_inputs(root_)));
      }
    }
    add_controller([&](const std::string& name) { return equations.mention(name); });
    Kinks kinks(networks_, constants_.noise);
    Vocabulary names = for_the_plant();
    if (!model_.dt) names.kinks = &kinks;
    system_.radius = equations.evaluate(model_, names);
    for (const Output& output : model_.outputs) symbols_.insert(output.name);
  }

  void read_matrices(const std::vector<ModeSource>& modes) {
    read_dynamics(modes);
    const auto states = std::ssize(model_.states);
    system_.radius = {matrices_.radius_of(modes[0].find("A"), states, states),
                      matrices_.radius_of(modes[0].find("B"), states, std::ssize(model_.inputs)),
                      matrices_.radius_of(modes[0].find("c"), states, 1).toDense()};
    add_controller([inputs = model_.inputs](const std::string& name) {
      return std::ranges::count(inputs, name) > 0;
    });
    if (!controller_) return;
    close_loop(system_.radius, false);
    for (Mode& mode : model_.modes) close_loop(mode.dynamics, !model_.dt);
  }

  /// Moves the columns of the controller's inputs to its states. If `discrete`, holding those takes
  /// a 1 on the diagonal.
  void close_loop(Dynamics& dynamics, bool discrete) const {
    const std::size_t states = model_.states.size();
    MatrixBuilder a(states, states, model_.origin);
    MatrixBuilder b(states, model_.inputs.size(), model_.origin);
    for (std::size_t row = 0; row < plant_states_; ++row) {
      for (Sparse::InnerIterator entry(dynamics.a, static_cast<Eigen::Index>(row)); entry; ++entry)
        a.add(row, static_cast<std::size_t>(entry.col()), entry.value(), model_.origin);
      for (Sparse::InnerIterator entry(dynamics.b, static_cast<Eigen::Index>(row)); entry;
           ++entry) {
        const auto [kind, column] = columns_[static_cast<std::size_t>(entry.col())];
        (kind == Symbol::Kind::state ? a : b).add(row, column, entry.value(), model_.origin);
      }
    }
    for (std::size_t row = plant_states_; discrete && row < states; ++row)
      a.add(row, row, 1, model_.origin);
    dynamics.a = a.finish();
    dynamics.b = b.finish();
    dynamics.c.conservativeResizeLike(Eigen::VectorXd::Zero(std::ssize(model_.states)));
  }

  /// A new name for a state, an input or an output.
  std::string declare(const std::string& name, const Node& where) {
    if (!symbols_.insert(name).second)
      where.fail("the name " + text::quote(name) + " is used twice");
    return name;
  }

  std::vector<std::string> read_names(const Node* list, std::string_view what,
                                      std::string_view prefix, Eigen::Index count) {
    std::vector<std::string> names;
    if (list == nullptr) {
      for (const std::string& name : numbered_names(prefix, static_cast<std::size_t>(count)))
        names.push_back(declare(name, root_));
    } else if (list->kind == Node::Kind::scalar) {
      for (const std::string_view name : text::fields(list->as_name(), ", "))
        names.push_back(declare(std::string(name), *list));
    } else {
      for (const Node::Ref& item : list->as_list(what))
        names.push_back(declare(item->as_name(), *item));
    }
    if (list != nullptr && names.size() > limit::states) {
      list->fail(
          fmt::format("{} {} are more than the limit of {}", names.size(), what, limit::states));
    }
    return names;
  }

  /// A matrix with one row for each of `rows`. A flat list of that length is one column.
  Sparse read_rows(const Node& value, std::string_view name, std::size_t rows,
                   std::string_view noun) {
    Sparse matrix = matrices_.read(value, name, constants_, {.rows = rows});
    const auto wanted = static_cast<Eigen::Index>(rows);
    if (matrix.rows() == 1 && matrix.cols() == wanted) return matrix.transpose();
    if (matrix.rows() != wanted)
      value.fail(
          fmt::format("{} has {} rows, but there are {} {}", name, matrix.rows(), rows, noun));
    return matrix;
  }

  static void require_columns(const Sparse& matrix, const Node& value, std::string_view name,
                              std::size_t columns, std::string_view noun) {
    if (matrix.cols() != static_cast<Eigen::Index>(columns)) {
      value.fail(fmt::format("{} has {} columns, but there are {} {}", name, matrix.cols(), columns,
                             noun));
    }
  }

  Sparse read_a(const ModeSource& mode) {
    const Node* value = mode.find("A");
    if (value == nullptr)
      mode.own->fail("the key 'A' is missing: give the system matrix, or 'equations'");
    Sparse a = matrices_.read(*value, "A", constants_, {.square = true});
    if (a.rows() != a.cols() || a.rows() == 0) {
      value->fail(
          fmt::format("A must be square, but has {} rows and {} columns", a.rows(), a.cols()));
    }
    if (model_.modes.empty()) {
      model_.origin = value->origin();
      model_.states = read_names(root_.find("states"), "states", "x", a.rows());
    }
    if (a.rows() != std::ssize(model_.states)) {
      value->fail(
          fmt::format("A has {} rows, but there are {} states", a.rows(), model_.states.size()));
    }
    return a;
  }

  Sparse read_d(const Node& value) {
    const Node* c = root_.find("C");
    if (c == nullptr) value.fail("D needs C");
    return matrices_.read(value, "D", constants_,
                          {.rows = matrices_.read(*c, "C", constants_).rows()});
  }

  /// As in MATLAB, a lone 0 is a D of any size.
  bool is_lone_zero(const Node& value) {
    const Sparse matrix = read_d(value);
    return matrix.size() <= 1 && matrix.nonZeros() == 0 &&
           matrices_.radius_of(&value, 1, 1).nonZeros() == 0;
  }

  void read_dynamics(const std::vector<ModeSource>& modes) {
    Eigen::Index inputs = 0;
    for (const ModeSource& mode : modes) {
      Dynamics dynamics{read_a(mode), {}, Eigen::VectorXd::Zero(std::ssize(model_.states))};
      if (const Node* b = mode.find("B"))
        dynamics.b = read_rows(*b, "B", model_.states.size(), "states");
      if (const Node* c = mode.find("c")) {
        const Sparse column = read_rows(*c, "c", model_.states.size(), "states");
        if (column.cols() != 1) c->fail("c must be one list, with a number for each state");
        dynamics.c = column.toDense();
      }
      if (inputs == 0) inputs = dynamics.b.cols();
      model_.modes.push_back({mode.name, std::move(dynamics)});
    }
    if (const Node* d = root_.find("D");
        d != nullptr && inputs == 0 && (!is_lone_zero(*d) || given_inputs(root_) != nullptr))
      inputs = read_d(*d).cols();
    model_.inputs = read_names(root_.find("inputs"), "inputs", "u", inputs);
    for (std::size_t i = 0; i < modes.size(); ++i) {
      Sparse& b = model_.modes[i].dynamics.b;
      if (const Node* value = modes[i].find("B")) {
        require_columns(b, *value, "B", model_.inputs.size(), "inputs");
      } else {
        b.resize(std::ssize(model_.states), std::ssize(model_.inputs));
      }
    }
  }

  void add_output_terms(const Sparse& matrix, const Node& value, Symbol::Kind kind) {
    const Sparse radius = matrices_.radius_of(&value, matrix.rows(), matrix.cols());
    for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
      Expression& output = model_.outputs[static_cast<std::size_t>(row)].value;
      const auto symbol = [&](const Sparse::InnerIterator& entry) {
        const auto column = static_cast<std::size_t>(entry.col());
        return Expression::of(kind == Symbol::Kind::input ? columns_[column]
                                                          : Symbol{kind, column});
      };
      for (Sparse::InnerIterator entry(matrix, row); entry; ++entry)
        output.add(entry.value(), symbol(entry));
      for (Sparse::InnerIterator entry(radius, row); entry; ++entry) {
        Noise& noise = *constants_.noise;
        output.add(1, noise.product(noise.within({-entry.value(), entry.value()}), symbol(entry)));
      }
    }
  }

  /// The rows of C and D. `names`, if given, replaces y1, y2, ...
  void read_output_matrices(const Node& c, const Node* names) {
    const Sparse matrix = matrices_.read(c, "C", constants_);
    require_columns(matrix, c, "C", plant_states_, "states");
    if (!model_.outputs.empty()) c.fail("the equations have outputs already; add those of C there");
    for (std::string& name : read_names(names, "outputs", "y", matrix.rows()))
      model_.outputs.push_back({std::move(name), {}});
    if (matrix.rows() != std::ssize(model_.outputs)) {
      c.fail(fmt::format("C has {} rows, but there are {} outputs", matrix.rows(),
                         model_.outputs.size()));
    }
    add_output_terms(matrix, c, Symbol::Kind::state);
    if (const Node* d = root_.find("D"); d != nullptr && !is_lone_zero(*d)) {
      const Sparse feedthrough = read_rows(*d, "D", model_.outputs.size(), "rows in C");
      require_columns(feedthrough, *d, "D", columns_.size(), "inputs");
      add_output_terms(feedthrough, *d, Symbol::Kind::input);
    }
  }

  void read_outputs() {
    const Node* outputs = root_.find("outputs");
    const Node* c = root_.find("C");
    const bool names_rows = c != nullptr && outputs != nullptr && outputs->kind != Node::Kind::map;
    if (c != nullptr) read_output_matrices(*c, names_rows ? outputs : nullptr);
    if (const Node* d = root_.find("D"); d != nullptr && c == nullptr) read_d(*d);
    if (outputs == nullptr || names_rows) return;

    // Each output may use those above it.
    Vocabulary growing = for_the_plant();
    std::map<std::string, Expression> defined;
    growing.value = [&defined, known = growing.value](const std::string& name) {
      const auto found = defined.find(name);
      return found == defined.end() ? known(name) : found->second;
    };
    for (const auto& [key, value] : outputs->as_map("outputs")) {
      const Expression meaning =
          model_.expand(parse_expression(value->as_text("an output"), growing, value->origin()));
      model_.outputs.push_back({declare(key->as_name(), *key), meaning});
      defined[key->text] = meaning;
    }
  }

  const Node& root_;
  const Vocabulary& constants_;
  MatrixReader& matrices_;
  Model& model_;
  Networks networks_;
  std::optional<Controller> controller_;
  std::optional<Equations> equations_;
  std::set<std::string> symbols_;
  std::size_t plant_states_ = 0;
  std::vector<Symbol> columns_;  ///< What each column of B and D multiplies.
  System system_;
};

}  // namespace

System read_system(const Node& root, const std::vector<ModeSource>& modes,
                   const Vocabulary& constants, MatrixReader& matrices, Model& model) {
  return SystemReader(root, constants, matrices, model).read(modes);
}

const Node* given_inputs(const Node& root) {
  const Node* schedule = root.find("input_schedule");
  return schedule != nullptr ? schedule : root.find("input_set");
}

}  // namespace dodona::reach::detail
