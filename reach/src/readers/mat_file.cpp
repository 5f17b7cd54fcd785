#include <cstdint>
#include <memory>
#include <mutex>

#include <dlfcn.h>
#include <matio.h>

#include <dodona/text/scan.hpp>

#include "matrices.hpp"

namespace dodona::reach::detail {
namespace {

/// matio, loaded on first use. It brings HDF5 and some thirty other libraries, and loading those
/// takes longer than a whole small run.
class Matio {
  void* library_ = ::dlopen(DODONA_MATIO_SONAME, RTLD_NOW | RTLD_LOCAL);

  template <class Function>
  Function* function(const char* name) const {
    void* address = library_ == nullptr ? nullptr : ::dlsym(library_, name);
    if (address == nullptr)
      throw InputError("reading .mat files needs " DODONA_MATIO_SONAME "; install matio");
    return reinterpret_cast<Function*>(address);  // NOLINT(*-reinterpret-cast): as dlsym demands
  }

public:
#define DODONA_MATIO(name) function<decltype(name)>(#name)
  decltype(Mat_Open)* open = DODONA_MATIO(Mat_Open);
  decltype(Mat_Close)* close = DODONA_MATIO(Mat_Close);
  decltype(Mat_GetDir)* directory = DODONA_MATIO(Mat_GetDir);
  decltype(Mat_VarReadInfo)* read_info = DODONA_MATIO(Mat_VarReadInfo);
  decltype(Mat_VarRead)* read = DODONA_MATIO(Mat_VarRead);
  decltype(Mat_VarFree)* release = DODONA_MATIO(Mat_VarFree);
  decltype(Mat_LogInitFunc)* log_to = DODONA_MATIO(Mat_LogInitFunc);
#undef DODONA_MATIO
};

/// matio reports damage to a process-wide log, and may still return data.
std::string& matio_complaint() {
  thread_local std::string complaint;
  return complaint;
}

template <class Stored>
double stored_as(const void* data, std::size_t i) {
  return static_cast<double>(static_cast<const Stored*>(data)[i]);
}

/// MATLAB stores doubles in the smallest type that holds them.
auto element_reader(matio_types type, const Origin& origin)
    -> double (*)(const void*, std::size_t) {
  switch (type) {
    case MAT_T_DOUBLE:
      return stored_as<double>;
    case MAT_T_SINGLE:
      return stored_as<float>;
    case MAT_T_INT8:
      return stored_as<std::int8_t>;
    case MAT_T_UINT8:
      return stored_as<std::uint8_t>;
    case MAT_T_INT16:
      return stored_as<std::int16_t>;
    case MAT_T_UINT16:
      return stored_as<std::uint16_t>;
    case MAT_T_INT32:
      return stored_as<std::int32_t>;
    case MAT_T_UINT32:
      return stored_as<std::uint32_t>;
    case MAT_T_INT64:
      return stored_as<std::int64_t>;
    case MAT_T_UINT64:
      return stored_as<std::uint64_t>;
    default:
      throw InputError(origin, "is not a matrix of numbers");
  }
}

void add_entries(const matvar_t& variable, MatrixBuilder& builder, const Origin& origin) {
  const std::size_t rows = variable.dims[0];
  const std::size_t columns = variable.dims[1];
  if (rows * columns == 0) return;
  if (variable.data == nullptr) throw InputError(origin, "is damaged");
  const auto element = element_reader(variable.data_type, origin);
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

}  // namespace

MatVariable read_mat_variable(const std::filesystem::path& path, const std::string& name) {
  static std::mutex one_at_a_time;  // HDF5 is not thread-safe.
  const std::scoped_lock lock(one_at_a_time);
  const Origin file_origin{path.string()};
  if (!std::filesystem::is_regular_file(path))
    throw InputError(file_origin, "cannot be read: no such file");

  static const Matio matio;
  matio_complaint().clear();
  // NOLINTNEXTLINE(readability-non-const-parameter): matio fixes the signature.
  matio.log_to("dodona", [](int level, char* message) {
    if (level <= MATIO_LOG_LEVEL_WARNING) matio_complaint() = message;
  });
  const std::unique_ptr<mat_t, decltype(matio.close)> file(matio.open(path.c_str(), MAT_ACC_RDONLY),
                                                           matio.close);
  if (!file) throw InputError(file_origin, "is not a MATLAB .mat file");

  MatVariable result;
  std::size_t count = 0;
  char* const* names = matio.directory(file.get(), &count);
  for (std::size_t i = 0; i < count; ++i) {
    if (names[i] != nullptr) result.neighbours.emplace_back(names[i]);
  }
  using Variable = std::unique_ptr<matvar_t, decltype(matio.release)>;
  const Variable info(matio.read_info(file.get(), name.c_str()), matio.release);
  if (!info) {
    const std::string hint =
        count == 0 ? "; is the file damaged?" : text::suggest(name, result.neighbours);
    throw InputError(file_origin, "has no variable " + text::quote(name) + hint);
  }
  const Origin origin{path.string() + "#" + name};
  if (info->class_type == MAT_C_EMPTY) {
    throw InputError(origin, "has no class that matio can read; save the file again with -v7");
  }
  if (info->rank != 2 || info->isComplex != 0 || info->class_type < MAT_C_SPARSE ||
      info->class_type > MAT_C_UINT64) {
    throw InputError(origin, "is not a two-dimensional matrix of real numbers");
  }
  MatrixBuilder builder(info->dims[0], info->dims[1], origin);
  matio_complaint().clear();
  const Variable variable(matio.read(file.get(), name.c_str()), matio.release);
  if (!variable || !matio_complaint().empty())
    throw InputError(origin, "is damaged: " + matio_complaint());
  add_entries(*variable, builder, origin);
  result.matrix = builder.finish();
  return result;
}

}  // namespace dodona::reach::detail
