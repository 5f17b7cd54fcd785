#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <map>
#include <memory>
#include <mutex>

#include <matio.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>

#include "binary.hpp"
#include "matrix_files.hpp"
#include "shared_library.hpp"

namespace dodona::reach::detail {
namespace {

struct Matio : SharedLibrary {
  Matio() : SharedLibrary(DODONA_MATIO_SONAME, ".mat") {}

  DODONA_IMPORT(open, Mat_Open);
  DODONA_IMPORT(close, Mat_Close);
  DODONA_IMPORT(directory, Mat_GetDir);
  DODONA_IMPORT(read_info, Mat_VarReadInfo);
  DODONA_IMPORT(read, Mat_VarRead);
  DODONA_IMPORT(release, Mat_VarFree);
  DODONA_IMPORT(field_count, Mat_VarGetNumberOfFields);
  DODONA_IMPORT(field_names, Mat_VarGetStructFieldnames);
  DODONA_IMPORT(field, Mat_VarGetStructFieldByName);
  DODONA_IMPORT(log_to, Mat_LogInitFunc);
};

/// matio reports damage to a process-wide log, and may still return data.
std::string& matio_complaint() {
  thread_local std::string complaint;
  return complaint;
}

/// MATLAB stores doubles in the smallest type that holds them.
Encoding encoding_of(matio_types type, const Origin& origin) {
  using enum Encoding::Kind;
  static const std::map<matio_types, Encoding> known{
      {MAT_T_DOUBLE, {floating, 8}}, {MAT_T_SINGLE, {floating, 4}},
      {MAT_T_INT8, {with_sign, 1}},  {MAT_T_UINT8, {without_sign, 1}},
      {MAT_T_INT16, {with_sign, 2}}, {MAT_T_UINT16, {without_sign, 2}},
      {MAT_T_INT32, {with_sign, 4}}, {MAT_T_UINT32, {without_sign, 4}},
      {MAT_T_INT64, {with_sign, 8}}, {MAT_T_UINT64, {without_sign, 8}}};
  if (!known.contains(type)) throw InputError(origin, "is not a matrix of numbers");
  return {known.at(type).kind, known.at(type).width, std::endian::native == std::endian::big};
}

void add_entries(const matvar_t& variable, MatrixBuilder& builder, const Origin& origin) {
  const std::size_t rows = variable.dims[0];
  const std::size_t columns = variable.dims[1];
  if (rows * columns == 0) return;
  if (variable.data == nullptr) throw InputError(origin, "is damaged");
  const Encoding encoding = encoding_of(variable.data_type, origin);
  const auto element = [&](const void* data, std::size_t i) {
    return Binary{{static_cast<const char*>(data), (i + 1) * encoding.width}, {}}.number(0, i,
                                                                                         encoding);
  };
  if (variable.class_type != MAT_C_SPARSE) {
    for (std::size_t i = 0; i < rows * columns; ++i)
      builder.add(i % rows, i / rows, element(variable.data, i), origin);
    return;
  }
  const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
  if (sparse.njc != columns + 1) throw InputError(origin, "is damaged");
  for (std::size_t column = 0; column < columns; ++column) {
    for (std::size_t i = sparse.jc[column]; i < sparse.jc[column + 1]; ++i) {
      if (i >= sparse.nir || i >= sparse.ndata) throw InputError(origin, "is damaged");
      builder.add(sparse.ir[i], column, element(sparse.data, i), origin);
    }
  }
}

constexpr const char* export_advice =
    ". A MATLAB object, such as an ss model, cannot be read: export its matrices with "
    "[A,B,C,D] = ssdata(sys); save('plant.mat', 'A', 'B', 'C', 'D', '-v7')";

bool is_object(const matvar_t& variable) {
  return variable.class_type == MAT_C_EMPTY || variable.class_type == MAT_C_OBJECT ||
         variable.class_type == MAT_C_OPAQUE;
}

/// An open file, and the variable in it that a dotted name leads to.
class MatFile {
public:
  MatFile(const Matio& matio, const std::filesystem::path& path)
      : matio_(matio),
        path_(path.string()),
        file_(matio.open(path.c_str(), MAT_ACC_RDONLY), matio.close) {
    if (!file_) throw InputError({path_}, "is not a MATLAB .mat file");
  }

  NamedMatrix read(const std::string& name) {
    const Origin origin{path_ + "#" + name};
    const auto names = text::split(name, '.');
    const Variable outermost = load(std::string(names[0]), origin);
    matvar_t* parent = nullptr;
    matvar_t* variable = outermost.get();
    for (const std::string_view field : std::span(names).subspan(1))
      variable = field_of(*(parent = variable), std::string(field), origin);
    require_matrix(*variable, origin);
    MatrixBuilder builder(variable->dims[0], variable->dims[1], origin);
    add_entries(*variable, builder, origin);

    NamedMatrix found{builder.finish()};
    for (const char* descriptor : {"e", "E"}) {
      const Variable beside(parent == nullptr ? matio_.read_info(file_.get(), descriptor) : nullptr,
                            matio_.release);
      const matvar_t* other =
          parent == nullptr ? beside.get() : matio_.field(parent, descriptor, 0);
      if (other != nullptr && other->rank == 2 && other->dims[0] == variable->dims[0] &&
          other->dims[1] == other->dims[0])
        found.descriptor = name.substr(0, name.rfind('.') + 1) + descriptor;
    }
    return found;
  }

private:
  using Variable = std::unique_ptr<matvar_t, decltype(Matio::release)>;

  Variable load(const std::string& name, const Origin& origin) {
    const Variable info(matio_.read_info(file_.get(), name.c_str()), matio_.release);
    if (!info) fail_to_find(name);
    if (info->class_type != MAT_C_STRUCT) {
      require_matrix(*info, origin);
      MatrixBuilder(info->dims[0], info->dims[1], origin);  // Refuses a vast one before it is read.
    }
    matio_complaint().clear();
    Variable variable(matio_.read(file_.get(), name.c_str()), matio_.release);
    // A struct may have other fields that matio cannot read.
    if (!variable || (!matio_complaint().empty() && info->class_type != MAT_C_STRUCT))
      throw InputError(origin, "is damaged: " + matio_complaint());
    return variable;
  }

  [[noreturn]] void fail_to_find(const std::string& name) {
    std::size_t count = 0;
    char* const* listed = matio_.directory(file_.get(), &count);
    std::vector<std::string> names;
    bool objects = false;
    for (const char* one : std::span(listed, count)) {
      // An object may be listed without its name, and its data always is.
      const bool named = one != nullptr && *one != '\0';
      const Variable info(named ? matio_.read_info(file_.get(), one) : nullptr, matio_.release);
      objects = objects || !info || is_object(*info);
      if (named) names.emplace_back(one);
    }
    throw MissingMatrix({path_},
                        "has no variable " + text::quote(name) +
                            (count == 0 ? "; is the file damaged?" : text::suggest(name, names)) +
                            (objects ? export_advice : ""));
  }

  [[nodiscard]] std::vector<std::string> fields_of(matvar_t& structure) const {
    char* const* names = matio_.field_names(&structure);
    return {names, names + (names == nullptr ? 0 : matio_.field_count(&structure))};
  }

  matvar_t* field_of(matvar_t& structure, const std::string& name, const Origin& origin) const {
    if (structure.class_type != MAT_C_STRUCT) {
      if (is_object(structure)) require_matrix(structure, origin);
      throw InputError(origin,
                       "names a field " + text::quote(name) + " of something that is no struct");
    }
    if (structure.rank != 2 || structure.dims[0] * structure.dims[1] != 1)
      throw InputError(origin, "lies in an array of structs; save the one that is meant");
    matvar_t* found = matio_.field(&structure, name.c_str(), 0);
    if (found == nullptr)
      throw MissingMatrix(origin, "the struct has no field " + text::quote(name) +
                                      text::suggest(name, fields_of(structure)));
    return found;
  }

  void require_matrix(matvar_t& variable, const Origin& origin) const {
    if (is_object(variable))
      throw InputError(origin, std::string("is no plain matrix") + export_advice);
    if (variable.class_type == MAT_C_STRUCT)
      throw InputError(origin, "is a struct; name one of its fields after a dot" +
                                   text::suggest("", fields_of(variable)));
    if (variable.rank != 2 || variable.isComplex != 0 || variable.class_type < MAT_C_SPARSE ||
        variable.class_type > MAT_C_UINT64) {
      throw InputError(origin, "is not a two-dimensional matrix of real numbers");
    }
  }

  const Matio& matio_;
  std::string path_;
  std::unique_ptr<mat_t, decltype(Matio::close)> file_;
};

}  // namespace

NamedMatrix read_mat_variable(const std::filesystem::path& path, const std::string& name) {
  static std::mutex one_at_a_time;  // HDF5 is not thread-safe.
  const std::scoped_lock lock(one_at_a_time);
  if (!std::filesystem::is_regular_file(path))
    throw InputError({path.string()}, "cannot be read: no such file");

  // Later versions begin with text.
  std::array<char, 4> first{'?', '?', '?', '?'};
  std::ifstream(path, std::ios::binary).read(first.data(), first.size());
  if (std::ranges::count(first, '\0') > 0)
    return parse_mat_version_4(text::read_bytes(path), path.string(), name);

  static const Matio matio;
  matio.log_to("dodona", [](int level, auto* message) {  // Only newer versions make it const.
    if (level <= MATIO_LOG_LEVEL_WARNING) matio_complaint() = message;
  });
  return MatFile(matio, path).read(name);
}

}  // namespace dodona::reach::detail
