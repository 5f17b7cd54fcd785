#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "matrix_files.hpp"

namespace dodona::reach::detail {
namespace {

/// The lines below the banner that are neither empty nor comments.
class MarketLines {
public:
  MarketLines(std::string_view content, const std::string& source)
      : origin{source}, lines_(text::split(content, '\n')) {}

  /// The next line's fields; none at the end.
  std::vector<std::string_view> next() {
    while (origin.line < lines_.size()) {
      auto fields = text::fields(lines_[origin.line++]);
      if (!fields.empty() && !fields[0].starts_with('%')) return fields;
    }
    return {};
  }

  std::vector<std::string_view> expect(std::size_t count) {
    auto fields = next();
    if (fields.empty()) throw InputError(origin, "the file ends before all its entries");
    if (fields.size() != count) {
      throw InputError(origin, fmt::format("expected {} values on this line, but found {}", count,
                                           fields.size()));
    }
    return fields;
  }

  [[nodiscard]] std::size_t whole(std::string_view field) const {
    const auto value = text::parse_count(field);
    if (!value) throw InputError(origin, text::quote(field) + " is not a whole number");
    return *value;
  }

  Origin origin;

private:
  std::vector<std::string_view> lines_;
};

struct Banner {
  bool coordinate;
  bool pattern;
  double mirror;  ///< What an entry's mirror image is multiplied by; 0 for a general matrix.
};

Banner banner_of(std::string_view content, const std::string& source) {
  content = text::trim(content);
  const std::string line = text::lowercase(content.substr(0, content.find('\n')));
  const auto words = text::fields(line);
  if (words.size() != 5 || words[0] != "%%matrixmarket" || words[1] != "matrix" ||
      (words[2] != "coordinate" && words[2] != "array")) {
    throw InputError({source, 1},
                     "expected a banner such as %%MatrixMarket matrix coordinate real general");
  }
  if (words[3] == "complex") throw InputError({source, 1}, "complex matrices are not supported");
  const double mirror = words[4] == "symmetric" ? 1 : words[4] == "skew-symmetric" ? -1 : 0;
  if (mirror == 0 && words[4] != "general") {
    throw InputError({source, 1}, "the symmetry " + text::quote(words[4]) + " is not supported");
  }
  return {words[2] == "coordinate", words[3] == "pattern", mirror};
}

}  // namespace

Sparse parse_matrix_market(std::string_view content, const std::string& source) {
  const Banner banner = banner_of(content, source);
  MarketLines lines(content, source);
  const auto size = lines.expect(banner.coordinate ? 3 : 2);
  const std::size_t rows = lines.whole(size[0]);
  const std::size_t columns = lines.whole(size[1]);
  MatrixBuilder builder(rows, columns, lines.origin);
  const auto put = [&](std::size_t row, std::size_t column, std::string_view field) {
    const auto cell = cell_number(field);
    const double value = cell ? *cell : finite_number(field, "the matrix", lines.origin);
    builder.add(row, column, value, lines.origin);
    if (banner.mirror != 0 && row != column)
      builder.add(column, row, banner.mirror * value, lines.origin);
  };

  if (banner.coordinate) {
    for (std::size_t left = lines.whole(size[2]); left > 0; --left) {
      const auto fields = lines.expect(banner.pattern ? 2 : 3);
      put(lines.whole(fields[0]) - 1, lines.whole(fields[1]) - 1, banner.pattern ? "1" : fields[2]);
    }
  } else {
    for (std::size_t column = 0; column < columns; ++column) {
      const std::size_t first = banner.mirror == 0 ? 0 : column + (banner.mirror < 0 ? 1 : 0);
      for (std::size_t row = first; row < rows; ++row) put(row, column, lines.expect(1)[0]);
    }
  }
  if (!lines.next().empty())
    throw InputError(lines.origin, "there are more entries than the size line declares");
  return builder.finish();
}

}  // namespace dodona::reach::detail
