// Models, and the work that begins with one.

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/report/explanation.hpp>
#include <dodona/request/sweep.hpp>
#include <dodona/star/result_file.hpp>

#include "binding.hpp"

namespace dodona::python {
namespace {

using Indices = Eigen::Matrix<std::int64_t, Eigen::Dynamic, 1>;
/// The numbers of rows and columns, and then the row, the column and the value of each entry.
using Entries = std::tuple<std::int64_t, std::int64_t, Indices, Indices, Eigen::VectorXd>;
/// A path, the keys that stand in place of that file, and keys that replace its own. Keys are None,
/// text, Entries, or lists and dicts of those.
using Plain = std::tuple<std::string, py::object, py::object>;

reach::Sparse matrix_of(const Entries& entries) {
  const auto& [height, width, rows, columns, values] = entries;
  if (std::cmp_greater(std::max(height, width), reach::limit::states)) {
    throw InputError(fmt::format("a matrix of {} by {} is past the limit of {} rows or columns",
                                 height, width, reach::limit::states));
  }
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(static_cast<std::size_t>(values.size()));
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    if (i >= rows.size() || i >= columns.size() || std::min(rows(i), columns(i)) < 0 ||
        rows(i) >= height || columns(i) >= width)
      throw InputError("an entry lies outside its matrix");
    triplets.emplace_back(static_cast<int>(rows(i)), static_cast<int>(columns(i)), values(i));
  }
  reach::Sparse matrix(height, width);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  return matrix;
}

Entries entries_of(const reach::Sparse& matrix) {
  Entries entries{matrix.rows(), matrix.cols(), Indices(matrix.nonZeros()),
                  Indices(matrix.nonZeros()), Eigen::VectorXd(matrix.nonZeros())};
  auto& [height, width, rows, columns, values] = entries;
  for (Eigen::Index row = 0, i = 0; row < height; ++row) {
    for (reach::Sparse::InnerIterator entry(matrix, row); entry; ++entry, ++i)
      std::tie(rows(i), columns(i), values(i)) = std::tuple(row, entry.col(), entry.value());
  }
  return entries;
}

reach::Entry entry_of(const py::handle& plain) {
  if (plain.is_none()) return {};
  if (py::isinstance<py::str>(plain)) return plain.cast<std::string>();
  if (py::isinstance<py::tuple>(plain)) return matrix_of(plain.cast<Entries>());
  if (py::isinstance<py::list>(plain)) {
    std::vector<reach::Entry> items;
    for (const py::handle item : plain) items.push_back(entry_of(item));
    return reach::Entry::list(items);
  }
  reach::Entry::Members members;
  for (const auto& [key, value] : plain.cast<py::dict>())
    members.emplace_back(key.cast<std::string>(), entry_of(value));
  return reach::Entry::map(members);
}

py::object plain_of(const reach::Entry& entry) {
  using Kind = reach::Entry::Kind;
  if (entry.kind() == Kind::nothing) return py::none();
  if (entry.kind() == Kind::text) return py::str(entry.text());
  if (entry.kind() == Kind::matrix) return py::cast(entries_of(entry.matrix()));
  py::list items;
  for (const reach::Entry& item : entry.items()) items.append(plain_of(item));
  py::dict members;
  for (const auto& [key, value] : entry.members()) members[py::str(key)] = plain_of(value);
  return entry.kind() == Kind::list ? py::object(items) : py::object(members);
}

/// The same for a thread that does not hold the interpreter.
struct Given {
  explicit Given(const Plain& plain)
      : path(std::get<0>(plain)),
        own(entry_of(std::get<1>(plain))),
        keys(entry_of(std::get<2>(plain))) {}

  std::filesystem::path path;
  reach::Entry own;
  reach::Entry keys;
};

enum class Request { words, explanation, sweep };

void fill_in(request::Characterize& asked, request::Settings& settings, const Given& given,
             const Keywords& keywords, Request kind = Request::words) {
  const auto is_given = [](const reach::Entry& entry) {
    return entry.kind() != reach::Entry::Kind::nothing;
  };
  asked.input = given.path;
  if (is_given(given.own))
    asked.description =
        reach::description_in(given.path.parent_path(), given.own, given.path.string());
  if (is_given(given.keys)) {
    if (!asked.description) asked.description = reach::read_description(given.path);
    asked.description->override(given.keys, "keywords");
  }
  asked.order.seeds_runs = kind == Request::explanation;
  kind == Request::sweep ? asked.declare_for_sweep(settings) : asked.declare(settings);
  apply(settings, keywords);
  asked.check(settings);
}

star::SavedResult characterize(const Plain& plain, const Keywords& keywords) {
  return interruptibly([given = Given(plain), keywords](const std::stop_token& stop) {
    request::Characterize asked;
    request::Settings settings;
    fill_in(asked, settings, given, keywords);
    detail::Budget budget(asked.limits.from_now(stop));
    asked.options.build = asked.options.build.charged_to(budget);
    star::SavedResult saved{star::characterize(asked.read_model(), asked.options)};
    if (!stop.stop_requested()) asked.write_files(saved.result, budget.token());
    std::ranges::copy(settings.warnings(), std::back_inserter(saved.result.warnings));
    return saved;
  });
}

/// Its result, its JSON, its text, and the execution of each way.
py::tuple explain(const Plain& plain, const Keywords& keywords) {
  const star::Explanation found =
      interruptibly([given = Given(plain), keywords](const std::stop_token& stop) {
        request::Characterize asked;
        request::Settings settings;
        fill_in(asked, settings, given, keywords, Request::explanation);
        detail::Budget budget(asked.limits.from_now(stop));
        asked.options.build = asked.options.build.charged_to(budget);
        star::Explanation made = star::explain(asked.read_model(), asked.options, asked.order.seed);
        if (!stop.stop_requested()) asked.write_files(made.result, budget.token(), &made);
        std::ranges::copy(settings.warnings(), std::back_inserter(made.result.warnings));
        return made;
      });
  py::list executions;
  for (const star::Explanation::Way& way : found.ways)
    executions.append(execution_of(found.result, way.word, way.execution));
  return py::make_tuple(
      star::SavedResult{found.result},
      json_of([&](report::JsonWriter& json) { report::write_explanation(json, found); }),
      text_of([&](std::ostream& out) { report::print_explanation(out, found); }), executions);
}

/// The model as keys that need no file, and JSON about it.
std::pair<py::object, std::string> read_portably(const Plain& plain, const Keywords& keywords) {
  const auto [keys, about] = interruptibly([given = Given(plain),
                                            keywords](const std::stop_token& /*stop*/) {
    request::Characterize asked;
    request::Settings settings;
    fill_in(asked, settings, given, keywords);
    asked.reading.keep_source = true;
    asked.reading.needs_specification = false;
    const reach::Model model = asked.read_model();
    return std::pair(reach::description_of(model).keys(), json_of([&](report::JsonWriter& json) {
                       json.key("states").values(model.states);
                       json.key("inputs").values(model.inputs);
                       json.key("parameters").object([&] {
                         for (const reach::Parameter& one : model.parameters)
                           json.user_key(one.name).value(one.value);
                       });
                       json.key("warnings").each(model.warnings, [&](const std::string& one) {
                         json.value(request::spelt(one));
                       });
                     }));
  });
  return {plain_of(keys), about};
}

/// Its JSON. `axes` are such as "d=1,2".
std::string sweep(const Plain& plain, const Keywords& keywords,
                  const std::vector<std::string>& axes) {
  return interruptibly([given = Given(plain), keywords, axes](const std::stop_token& stop) {
    request::Characterize asked;
    request::Settings settings;
    fill_in(asked, settings, given, keywords, Request::sweep);
    report::Sweep rows = request::plan_sweep(axes);
    rows.command = request::command_for_a_row(settings, asked.input);
    request::run_sweep(rows, std::move(asked), {stop});
    return text_of([&](std::ostream& out) { report::write_sweep(out, rows); });
  });
}

/// For each row, the value on each axis.
std::vector<std::vector<std::string>> sweep_rows(const std::vector<std::string>& axes) {
  std::vector<std::vector<std::string>> values;
  for (report::Sweep::Row& row : request::plan_sweep(axes).rows)
    values.push_back(std::move(row.values));
  return values;
}

}  // namespace

void bind_models(py::module_& module) {
  module.def("characterize", characterize);
  module.def("explain", explain);
  module.def("read", read_portably);
  module.def("yaml", [](const py::object& keys) {
    return reach::write_description(reach::Description(entry_of(keys)));
  });
  module.def("sweep", sweep);
  module.def("sweep_rows", sweep_rows);
}

}  // namespace dodona::python
