#include <array>
#include <utility>

#include <fmt/core.h>

#include <dodona/reach/detail/invariant.hpp>

#include "../syntax/noise.hpp"
#include "../readers/formats.hpp"
#include "../readers/write_source.hpp"
#include "evaluate.hpp"

namespace dodona::reach::detail {
namespace {

Model read_with_source(const Value::Ref& root, const ReadOptions& options, MatrixReader matrices);

class YamlSource final : public Source {
public:
  YamlSource(Value::Ref root, ReadOptions options, MatrixReader matrices, Model model)
      : root_(std::move(root)),
        options_(std::move(options)),
        matrices_(std::move(matrices)),
        model_(std::move(model)) {}

  [[nodiscard]] std::string text(Arrays* arrays) const override {
    return write_document(*root_, options_, matrices_, constants_of(model_.parameters), arrays);
  }

  [[nodiscard]] const Model& model() const override { return model_; }

  [[nodiscard]] bool describes(const Model& model) const override {
    Model alike = model;
    alike.name = model_.name;
    alike.epsilon = model_.epsilon;
    return write_model(alike) == write_model(model_);
  }

  [[nodiscard]] Model at(std::span<const Parameter> values) const override {
    ReadOptions options = options_;
    for (const Parameter& one : values) options.set[one.name] = fmt::format("{}", one.value);
    Model model = read_with_source(root_, options, matrices_);
    model.warnings = model_.warnings;
    return model;
  }

  [[nodiscard]] OuterModel over(std::span<const lp::Interval> cell,
                                std::size_t parts) const override {
    Noise noise;
    return read_document(*root_, options_, matrices_, {cell, noise, parts, last_moment(model_)});
  }

private:
  Value::Ref root_;
  ReadOptions options_;
  MatrixReader matrices_;
  Model model_;
};

/// A key also takes the place of those that it cannot stand beside.
Value::Ref with_keys(Value root, const Value& keys) {
  constexpr auto rivals =
      std::to_array<std::array<const char*, 2>>({{"steps", "horizon"},
                                                 {"input_set", "input_schedule"},
                                                 {"unsafe", "propositions"},
                                                 {"unsafe", "spec"}});
  for (const auto& [one, other] : rivals) {
    if (keys.find(one) != nullptr) root.replace(other, nullptr);
    if (keys.find(other) != nullptr) root.replace(one, nullptr);
  }
  for (const auto& [key, value] : keys.as_map("the keys")) root.replace(key->text, value);
  return std::make_shared<const Value>(std::move(root));
}

/// Throws InputError if a range stands where it may not, such as in dt.
void check_ranges(const Model& model) {
  constexpr double sliver = 1e-9;  // Of a range: wide enough to be noise, and no wider.
  std::vector<lp::Interval> cell;
  for (const Parameter& one : model.ranges())
    cell.push_back({one.value, one.value + sliver * one.range.value_or(lp::Interval{}).radius()});
  try {
    if (!cell.empty() && !model.hybrid()) static_cast<void>(model.written->over(cell, 0));
  } catch (const Unbounded&) {
    // The middle is only a bad place for some expression.
  }
}

Model read_with_source(const Value::Ref& root, const ReadOptions& options, MatrixReader matrices) {
  Model model = read_document(*root, options, matrices, Fit::tight);
  if (model.parameters.empty() && model.input_schedule.empty() && !options.keep_source)
    return model;
  model.written = std::make_shared<YamlSource>(root, options, std::move(matrices), model);
  check_ranges(model);
  return model;
}

}  // namespace

Model read_yaml(std::string_view yaml, const std::string& source,
                const std::optional<std::filesystem::path>& folder, const ReadOptions& options) {
  Value::Ref root = parse_document(yaml, source);
  if (options.keys) root = with_keys(*root, *parse_document(*options.keys, "keywords"));
  return read_with_source(root, options, MatrixReader(folder, options.arrays));
}

Model restore_yaml(std::string_view yaml, const std::string& source, const ReadOptions& options) {
  MatrixReader matrices(std::nullopt);
  return read_document(*parse_document(yaml, source), options, matrices, Fit::as_written);
}

}  // namespace dodona::reach::detail
