#include "write_source.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/write.hpp>

#include "../description/parameters.hpp"
#include "../description/sets.hpp"

namespace dodona::reach::detail {
namespace {

/// In quotes, unless YAML reads it back the same without.
std::string scalar_text(std::string_view text) {
  const auto harmless = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("_.+-*/^()<>= ").find(static_cast<char>(c)) != std::string_view::npos;
  };
  const bool plain = !text.empty() && std::ranges::all_of(text, harmless) && text.back() != ' ' &&
                     std::string_view("*<>= ").find(text[0]) == std::string_view::npos &&
                     text != "-" && !text.starts_with("- ") && text::lowercase(text) != "null";
  return plain ? std::string(text) : text::json_string(text);
}

/// Gives a key of the map under `outer` that value.
void replace_within(Value& root, const std::string& outer, const std::string& key,
                    const Value::Ref& value) {
  const Value* old = root.find(outer);
  Value map = old != nullptr ? *old : Value{Value::Kind::map, {}, {}, {}, {}, {}};
  map.replace(key, value);
  root.replace(outer, std::make_shared<const Value>(std::move(map)));
}

Value with_options(Value root, const ReadOptions& options) {
  const auto set = [&](const std::string& key, const auto& given) {
    if (given) root.replace(key, Value::of(fmt::format("{}", *given)));
  };
  set("dt", options.dt);
  set("steps", options.steps);
  set("epsilon", options.epsilon);
  set("unsafe", options.unsafe);
  set("spec", options.spec);
  if (options.steps) root.replace("horizon", nullptr);
  if (options.jumps)
    root.replace("jumps", Value::of(options.jumps == Jumps::crossing ? "crossing" : "sampled"));
  for (const auto& [name, given] : options.set)
    replace_within(root, "parameters", name, value_of_option(given));
  if (const Value* unsafe = root.find("unsafe"); unsafe != nullptr && options.spec) {
    replace_within(root, "propositions", "p", std::make_shared<const Value>(*unsafe));
    root.replace("unsafe", nullptr);
  } else if (options.unsafe) {
    root.replace("propositions", nullptr);
    root.replace("spec", nullptr);
  }
  return root;
}

class DocumentWriter {
public:
  DocumentWriter(MatrixReader matrices, const Vocabulary& constants, Arrays* arrays)
      : matrices_(std::move(matrices)),
        constants_(with_name(constants, "time", {})),
        arrays_(arrays) {}

  /// What follows a key or a dash. `path` has the keys that lead to it.
  std::string write(const Value& value, const std::string& indent, std::vector<std::string> path) {
    if (is_matrix(value, path)) return matrix(value, indent, path);
    if (value.kind == Value::Kind::null) return "";
    if (value.kind == Value::Kind::scalar) return " " + scalar_text(value.text);
    std::vector<std::string> parts;
    for (const Value::Ref& item : value.items) parts.push_back(write(*item, indent + "  ", path));
    if (value.kind == Value::Kind::list && std::ranges::all_of(value.items, is_scalar))
      return " [" + std::string(text::trim(fmt::format("{}", fmt::join(parts, ",")))) + "]";
    std::string out;
    for (const std::string& part : parts) out += fmt::format("\n{}- {}", indent, text::trim(part));
    path.emplace_back();
    for (const auto& [key, member] : value.members) {
      path.back() = key->text;
      out += fmt::format("\n{}{}:{}", indent, scalar_text(key->text),
                         write(*member, indent + "  ", path));
    }
    return out.empty() ? " {}" : out;
  }

private:
  static bool is_scalar(const Value::Ref& value) { return value->kind == Value::Kind::scalar; }

  static bool holds_a_set(const std::vector<std::string>& path) {
    return path.back() == "initial" || path.back() == "input_set" || path.back() == "set";
  }

  /// Only those that name a file, or may be a pasted literal, need to be told from other values.
  static bool is_matrix(const Value& value, const std::vector<std::string>& path) {
    if (value.kind == Value::Kind::map || value.kind == Value::Kind::null) return false;
    if (holds_a_set(path) || path.back() == "center" || path.back() == "generators")
      return is_set_in_a_file(value);
    return (path.size() == 1 || (path.size() == 3 && path[0] == "modes")) &&
           std::ranges::count(std::array{"A", "B", "c", "C", "D"}, path.back()) > 0;
  }

  std::string matrix(const Value& value, const std::string& indent,
                     const std::vector<std::string>& path) {
    const std::string& name = path.back();
    if (names_a_file(value)) {
      Sparse loaded = matrices_.read(value, name, constants_);
      if (arrays_ == nullptr) return write_matrix(loaded, indent, holds_a_set(path));
      const std::string file = fmt::format("{}-{}.npy", name, arrays_->size());
      (*arrays_)[file] = std::make_shared<const Sparse>(std::move(loaded));
      return " " + file;
    }
    std::string out;
    for (MatrixRow& row : rows_in(value, name, constants_)) {
      for (std::string& cell : row.cells) cell = scalar_text(cell);
      out += fmt::format("\n{}- [{}]", indent, fmt::join(row.cells, ", "));
    }
    return out.empty() ? " []" : out;
  }

  MatrixReader matrices_;
  Vocabulary constants_;
  Arrays* arrays_;
};

}  // namespace

std::string write_matrix(const Sparse& values, std::string_view indent, bool by_rows) {
  constexpr Eigen::Index always_dense = 400;
  const bool sparse =
      !by_rows && values.size() > always_dense && 4 * values.nonZeros() < values.size();
  std::string out;
  if (sparse) {
    out = fmt::format("\n{0}rows: {1}\n{0}columns: {2}\n{0}entries:", indent, values.rows(),
                      values.cols());
  }
  for (Eigen::Index row = 0; row < values.rows(); ++row) {
    std::vector<double> dense(sparse ? 0 : static_cast<std::size_t>(values.cols()));
    for (Sparse::InnerIterator entry(values, row); entry; ++entry) {
      if (sparse)
        out += fmt::format("\n{}  - [{}, {}, {}]", indent, row + 1, entry.col() + 1, entry.value());
      if (!sparse) dense[static_cast<std::size_t>(entry.col())] = entry.value();
    }
    if (!sparse) out += fmt::format("\n{}- [{}]", indent, fmt::join(dense, ", "));
  }
  return out;
}

std::string write_document(const Value& root, const ReadOptions& options, MatrixReader matrices,
                           const Vocabulary& constants, Arrays* arrays) {
  DocumentWriter writer(std::move(matrices), constants, arrays);
  return writer.write(with_options(root, options), "", {}).substr(1) + '\n';
}

}  // namespace dodona::reach::detail
