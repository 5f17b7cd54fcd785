#include <array>

#include <matio.h>

#include "support/reference.hpp"

using namespace dodona;
using namespace dodona::testing;

namespace {

reach::Model model_using(const ScratchFolder& folder, const std::string& reference) {
  return reach::read_model(folder.write(
      "m.yaml",
      "time: discrete\nsteps: 1\ninitial: {others: 0}\nunsafe: x1 >= 1\nA: " + reference));
}

Eigen::MatrixXd matrix_in(const std::string& name, const std::string& content) {
  const ScratchFolder folder;
  folder.write(name, content);
  return model_using(folder, name).modes[0].dynamics.a;
}

/// [1 2; 0 4] as dense doubles, as bytes, sparse, and as doubles stored in bytes; and a matrix E.
void write_mat(const std::filesystem::path& path, mat_ft version, matio_compression compression) {
  std::array<std::size_t, 2> size{2, 2};
  std::array doubles{1.0, 0.0, 2.0, 4.0};
  std::array<std::uint8_t, 4> bytes{1, 0, 2, 4};
  std::array<mat_uint32_t, 3> rows{0, 0, 1};
  std::array<mat_uint32_t, 3> starts{0, 1, 3};
  std::array entries{1.0, 2.0, 4.0};
  mat_sparse_t sparse{3, rows.data(), 3, starts.data(), 3, 3, entries.data()};
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, version);
  REQUIRE(file != nullptr);
  const auto put = [&](const char* name, matio_classes kind, matio_types type, void* data) {
    matvar_t* variable =
        Mat_VarCreate(name, kind, type, 2, size.data(), data, MAT_F_DONT_COPY_DATA);
    REQUIRE(Mat_VarWrite(file, variable, compression) == 0);
    Mat_VarFree(variable);
  };
  put("dense", MAT_C_DOUBLE, MAT_T_DOUBLE, doubles.data());
  put("bytes", MAT_C_UINT8, MAT_T_UINT8, bytes.data());
  put("sparse", MAT_C_SPARSE, MAT_T_DOUBLE, &sparse);
  // Only version 5 packs doubles.
  const bool packs = version == MAT_FT_MAT5;
  put("packed", MAT_C_DOUBLE, packs ? MAT_T_UINT8 : MAT_T_DOUBLE,
      packs ? static_cast<void*>(bytes.data()) : doubles.data());
  put("E", MAT_C_DOUBLE, MAT_T_DOUBLE, doubles.data());
  Mat_Close(file);
}

}  // namespace

TEST_CASE("MATLAB files are read in every storage, with a warning about an unused E") {
  const mat_ft version = GENERATE(MAT_FT_MAT5, MAT_FT_MAT73);
  const matio_compression compression = GENERATE(MAT_COMPRESSION_NONE, MAT_COMPRESSION_ZLIB);
  const ScratchFolder folder;
  write_mat(folder / "a b.mat", version, compression);
  for (const std::string name : {"dense", "bytes", "sparse", "packed"}) {
    CAPTURE(name);
    const reach::Model model = model_using(folder, "a b.mat#" + name);
    CHECK(Eigen::MatrixXd(model.modes[0].dynamics.a) == Eigen::Matrix2d{{1, 2}, {0, 4}});
    CHECK_SAYS(model.warnings.at(0), "descriptor matrix E");
  }
  CHECK_SAYS(error_of([&] { model_using(folder, "a b.mat#Dense"); }), "did you mean 'dense'?");
  folder.write("text.mat", "not a MAT file");
  CHECK_SAYS(error_of([&] { model_using(folder, "text.mat#A"); }), "text.mat");
}

TEST_CASE("CSV matrices are read as spreadsheets save them") {
  for (const std::string form :
       {"1.5,2\n-3,4\n", "1,5;2\r\n-3;4", "Plant, 2024 model\n\nx,y\n1.5,2\n,\n-3,4\n\n",
        "\"1,5\",2\n-3,4", "1.5\t2\n−3\t4", " 1.5  2\n -3  4", "sep=;\n;x;y\nx;1,5;2;\ny;-3;4;"}) {
    CAPTURE(form);
    CHECK(matrix_in("a.csv", form) == Eigen::Matrix2d{{1.5, 2}, {-3, 4}});
  }
  CHECK_SAYS(error_of([] { matrix_in("a.csv", "1,2\n3\n"); }),
             "a.csv:2: row 2 of the matrix has 1 entries");
  CHECK_SAYS(error_of([] { matrix_in("a.csv", "1,O\n3,4\n"); }),
             "a.csv:1: cell 2, 'O', is not a number");
  CHECK_SAYS(error_of([] { matrix_in("a.csv", "#N/A,1\n3,4\n"); }), "'#N/A', is not a number");
  CHECK_SAYS(error_of([] { matrix_in("a.csv", "nan,nan\n3,4\n"); }), "not a finite number");
  CHECK_SAYS(error_of([] { matrix_in("a.csv", "1.234,5;2\n3;4\n"); }), "thousands separators");
}

TEST_CASE("Matrix Market files are read in both layouts and with their symmetry") {
  const std::string banner = "%%MatrixMarket matrix ";
  CHECK(matrix_in("a.mtx", banner + "array real general\n% note\n2 2\n1\n0\n2\n4\n") ==
        Eigen::Matrix2d{{1, 2}, {0, 4}});
  CHECK(matrix_in("a.mtx", banner + "coordinate real symmetric\n2 2 2\n1 1 1\n2 1 5\n") ==
        Eigen::Matrix2d{{1, 5}, {5, 0}});
  CHECK(matrix_in("a.mtx", banner + "array integer skew-symmetric\n2 2\n5\n") ==
        Eigen::Matrix2d{{0, -5}, {5, 0}});
  CHECK_SAYS(
      error_of([&] { matrix_in("a.mtx", banner + "coordinate real general\n2 2 2\n1 1 1\n"); }),
      "ends before");
  CHECK_SAYS(
      error_of([&] { matrix_in("a.mtx", banner + "coordinate real general\n2 2 1\n3 1 1\n"); }),
      "a.mtx:3: the entry in row 3");
  CHECK_SAYS(
      error_of([&] { matrix_in("a.mtx", banner + "coordinate real general\n9999999999 2 0\n"); }),
      "past the limit");
}

TEST_CASE("No cell of a CSV file is dropped or guessed without a word") {
  const auto read = [](const std::string& content) {
    const ScratchFolder folder;
    folder.write("a.csv", content);
    return model_using(folder, "a.csv");
  };
  const Eigen::Matrix2d expected{{0.5, 0.25}, {-3, 4}};
  for (const std::string form :
       {"1/2,1/4\n-3,4", "50%,25%\n-3,4", "1/2,0.25\n-6/2,4", "50 %;0,25\n-3;4"}) {
    CAPTURE(form);
    CHECK(Eigen::MatrixXd(read(form).modes[0].dynamics.a) == expected);
    CHECK(read(form).warnings.empty());
  }
  for (const std::string form : {"0,1\n0.5,0.25\n-3,4", ",0,1\n0,0.5,0.25\n1,-3,4",
                                 ",a,b\n0,0.5,0.25\n1,-3,4", "a,b\n0.5,0.25\n-3,4"}) {
    CAPTURE(form);
    CHECK(Eigen::MatrixXd(read(form).modes[0].dynamics.a) == expected);
    CHECK_SAYS(read(form).warnings.at(0), "header");
  }
  CHECK(matrix_in("a.csv", "0,1\n-9.81,-0.5") == Eigen::Matrix2d{{0, 1}, {-9.81, -0.5}});
  CHECK(matrix_in("a.csv", "1.0-100")(0, 0) == 1e-100);
  CHECK(matrix_in("a.mtx", "%%MatrixMarket matrix array real general\n1 1\n0.25-100")(0, 0) ==
        0.25e-100);
  for (const std::string form : {"1,\"-1,200\"\n0,1", "1\t1,200\n0\t1.5", "1.200;2\n0;1,5"})
    CHECK_SAYS(error_of([&] { read(form); }), "thousands separator");
  CHECK_SAYS(read("1,200;2\n0;1").warnings.at(0), "decimal mark");
  CHECK_SAYS(error_of([&] { read("1,2\n(1.5),4"); }), "could be negative");
  CHECK_SAYS(error_of([&] { read("5 kg,1,2\n6 kg,3,4"); }), "'5 kg', is not a number");
}

TEST_CASE("Matrices are read as they are pasted from MATLAB and NumPy") {
  const ScratchFolder folder;
  for (const std::string form :
       {"[1 -2; 0 4];", "[1 -2\n    0 4]", "[1, -2; % first\n    0, 4];",
        "[[ 1. -2.]\n    [ 0.  4.]]", "np.array([[1., -2.],\n    [0., 4.]])",
        "[[2 - 1, -1 * 2], [0, sqrt(4 * 4)]]", "[3 - 2 -2; 0 2 ^ 2]",
        "|\n  1.0e+01 *\n\n  0.1 -0.2\n  0 0.4"}) {
    CAPTURE(form);
    CHECK(Eigen::MatrixXd(model_using(folder, form).modes[0].dynamics.a) ==
          Eigen::Matrix2d{{1, -2}, {0, 4}});
  }
  CHECK_SAYS(error_of([&] { model_using(folder, "[[1 ... 2]\n [3 ... 4]]"); }), "entries left out");
  CHECK_SAYS(error_of([&] { model_using(folder, "[[1.0-100]]"); }), "Fortran");
  CHECK_SAYS(error_of([&] { model_using(folder, "[[1]\n [2]];\nname: &a !b c"); }),
             "m.yaml:7: YAML reads a leading !");
}

TEST_CASE("NumPy files, MATLAB structs and version 4 files are read") {
  const ScratchFolder folder;
  const auto read = [&](const std::string& reference) {
    return model_using(folder, project_file("tests/data/matrices/" + reference).string());
  };
  for (const std::string reference :
       {"big-endian-by-columns.npy", "sparse.npz", "compressed.npz", "compressed.npz#A",
        "struct.mat#sys.A", "struct.mat#sys.inner.S", "version-4.mat#A", "version-4.mat#dense"}) {
    CAPTURE(reference);
    CHECK(Eigen::MatrixXd(read(reference).modes[0].dynamics.a) == Eigen::Matrix2d{{1, 2}, {0, 4}});
  }
  CHECK(Eigen::MatrixXd(read("version-4.mat#by_rows").modes[0].dynamics.a) ==
        Eigen::Matrix2d{{0, 2}, {3, 0}});
  CHECK(read("version-4.mat#zero").modes[0].dynamics.a.nonZeros() == 0);
  CHECK_SAYS(read("struct.mat#sys.A").warnings.at(0), "descriptor matrix sys.e");
  CHECK_SAYS(read("compressed.npz").warnings.at(0), "descriptor matrix E");
  CHECK_SAYS(error_of([&] { read("struct.mat#sys"); }), "name one of its fields");
  CHECK_SAYS(error_of([&] { read("struct.mat#object.A"); }), "ssdata(sys)");
  CHECK_SAYS(error_of([&] { read("compressed.npz#B"); }), "has no array 'B'");
}
