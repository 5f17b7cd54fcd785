find_package(benchmark REQUIRED)

add_library(bench_baseline STATIC baseline.cpp)
target_link_libraries(bench_baseline PUBLIC dodona::star PRIVATE PkgConfig::DodonaCbc)
dodona_warnings(bench_baseline)

dodona_program(dodona_baseline SOURCES baseline_main.cpp LIBRARIES bench_baseline)

dodona_program(dodona_bench
  SOURCES builds.cpp checks.cpp engine.cpp main.cpp
  LIBRARIES bench_baseline dodona::graphs benchmark::benchmark)
target_compile_definitions(dodona_bench PRIVATE DODONA_MODELS="${CMAKE_CURRENT_SOURCE_DIR}/models")
