// Models, and the work that begins with one.

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>
#include <dodona/request/sweep.hpp>
#include <dodona/star/result_file.hpp>

#include "binding.hpp"

namespace dodona::python {
namespace {

using Indices = Eigen::Matrix<std::int64_t, Eigen::Dynamic, 1>;
/// The numbers of rows and columns, and then the row, the column and the value of each entry.
using Entries = std::tuple<std::int64_t, std::int64_t, Indices, Indices, Eigen::VectorXd>;
using Arrays = std::map<std::string, Entries>;
/// A path, the text that stands in place of that file, keys that replace its own, and the arrays
/// that either names.
using Given =
    std::tuple<std::string, std::optional<std::string>, std::optional<std::string>, Arrays>;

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

void fill_in(request::Characterize& asked, request::Settings& settings, const Given& given,
             const Keywords& keywords) {
  const auto& [path, content, keys, arrays] = given;
  asked.input = path;
  asked.content = content;
  asked.reading.keys = keys;
  for (const auto& [name, entries] : arrays)
    asked.reading.arrays[name] = std::make_shared<const reach::Sparse>(matrix_of(entries));
  asked.declare(settings);
  apply(settings, keywords);
  asked.check(settings);
}

star::SavedResult characterize(Given given, const Keywords& keywords) {
  return interruptibly([given = std::move(given), keywords](const std::stop_token& stop) {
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

/// The model as text that needs no file, the arrays that this names, and JSON about it.
auto read_portably(Given given, const Keywords& keywords, bool with_arrays) {
  return interruptibly(
      [given = std::move(given), keywords, with_arrays](const std::stop_token& /*stop*/) {
        request::Characterize asked;
        request::Settings settings;
        fill_in(asked, settings, given, keywords);
        asked.reading.keep_source = true;
        asked.reading.needs_specification = false;
        const reach::Model model = asked.read_model();
        reach::Arrays named;
        const std::string text = reach::write_source(model, with_arrays ? &named : nullptr);
        Arrays arrays;
        for (const auto& [name, matrix] : named) arrays[name] = entries_of(*matrix);
        return std::tuple(text, std::move(arrays), json_of([&](report::JsonWriter& json) {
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
}

/// Its JSON. `axes` are such as "d=1,2".
std::string sweep(Given given, const Keywords& keywords, const std::vector<std::string>& axes) {
  return interruptibly([given = std::move(given), keywords, axes](const std::stop_token& stop) {
    request::Characterize asked;
    request::Settings settings;
    fill_in(asked, settings, given, keywords);
    report::Sweep rows = request::plan_sweep(axes);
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
  module.def("read", read_portably);
  module.def("sweep", sweep);
  module.def("sweep_rows", sweep_rows);
}

}  // namespace dodona::python
