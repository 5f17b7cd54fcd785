// matio misreads a version 4 sparse matrix whose entries are not sorted by column, as SciPy writes
// them, so this simple format is read here.

#include <array>

#include <dodona/text/scan.hpp>

#include "binary.hpp"
#include "matrix_files.hpp"

namespace dodona::reach::detail {
namespace {

/// A sparse matrix is stored as a table of row, column and value, whose last line is its size.
struct StoredMatrix {
  StoredMatrix(const Binary& file, std::size_t at) {
    using Kind = Encoding::Kind;
    constexpr std::array<Encoding, 6> encodings{{{Kind::floating, 8},
                                                 {Kind::floating, 4},
                                                 {Kind::with_sign, 4},
                                                 {Kind::with_sign, 2},
                                                 {Kind::without_sign, 2},
                                                 {Kind::without_sign, 1}}};
    const bool big_endian = file.whole(at, 4) >= 1000;
    const auto field = [&](std::size_t i) { return file.whole(at + 4 * i, 4, big_endian); };
    if (field(0) >= 2000 || field(0) / 10 % 100 >= encodings.size()) file.damaged();
    encoding = encodings.at(field(0) / 10 % 100);
    encoding.big_endian = big_endian;
    sparse = field(0) % 10 == 2;
    rows = field(1);
    columns = field(2);
    real = field(3) == 0 && field(0) % 10 != 1 && (!sparse || (columns == 3 && rows > 0));
    const std::string_view padded = file.slice(at + 20, field(4));
    name = padded.substr(0, padded.find('\0'));
    start = at + 20 + padded.size();
    if (rows * columns > file.bytes.size()) file.damaged();
    end = start + rows * columns * encoding.width * (field(3) == 0 ? 1 : 2);
  }

  [[nodiscard]] Sparse read(const Binary& file) const {
    const Origin origin{file.origin.source + "#" + name};
    if (!real) throw InputError(origin, "is not a two-dimensional matrix of real numbers");
    const auto index = [&](std::size_t i) { return file.index(start, i, encoding); };
    MatrixBuilder builder(sparse ? index(rows - 1) : rows, sparse ? index(2 * rows - 1) : columns,
                          origin);
    for (std::size_t i = 0; sparse && i + 1 < rows; ++i)
      builder.add(index(i) - 1, index(rows + i) - 1, file.number(start, 2 * rows + i, encoding),
                  origin);
    for (std::size_t i = 0; !sparse && i < rows * columns; ++i)
      builder.add(i % rows, i / rows, file.number(start, i, encoding), origin);
    return builder.finish();
  }

  std::string name;
  Encoding encoding;
  bool sparse;
  bool real;
  std::size_t rows;
  std::size_t columns;
  std::size_t start;
  std::size_t end;
};

}  // namespace

NamedMatrix parse_mat_version_4(std::string_view bytes, const std::string& source,
                                const std::string& name) {
  const Binary file{bytes, {source}};
  std::vector<StoredMatrix> stored;
  std::vector<std::string> names;
  for (std::size_t at = 0; at < bytes.size(); at = stored.back().end)
    names.push_back(stored.emplace_back(file, at).name);
  const auto wanted = std::ranges::find(stored, name, &StoredMatrix::name);
  if (wanted == stored.end())
    throw MissingMatrix(file.origin,
                        "has no variable " + text::quote(name) + text::suggest(name, names));

  NamedMatrix found{wanted->read(file)};
  for (const StoredMatrix& other : stored) {
    if ((other.name != "E" && other.name != "e") || !other.real) continue;
    const Sparse matrix = other.read(file);
    if (matrix.rows() == found.matrix.rows() && matrix.cols() == matrix.rows())
      found.descriptor = other.name;
  }
  return found;
}

}  // namespace dodona::reach::detail
