set(archives)
dodona_append_archives(archives Cbc Cgl OsiClp Osi Clp CoinUtils)
if(archives)
  dodona_append_archives(archives lapack blas gfortran quadmath)
  dodona_append_archives(archives bz2)
endif()

dodona_library(lp
  SOURCES
    src/clp_model.cpp src/conditions.cpp src/conjunction.cpp src/convex_solver.cpp src/farkas.cpp
    src/form.cpp src/frame.cpp src/kernels.cpp src/lemma.cpp src/margin.cpp src/milp.cpp
    src/optimize.cpp src/oracle.cpp src/polytope.cpp src/solver.cpp src/tableau.cpp
    src/cubes/crossing.cpp src/cubes/cube_oracle.cpp
    src/cubes/demand_solver.cpp src/cubes/demands.cpp
  PUBLIC dodona::core Boost::headers Eigen3::Eigen
  PRIVATE ${archives} PkgConfig::DodonaCbc)

target_compile_options(dodona_lp PUBLIC "SHELL:-include dodona/lp/detail/eigen_allocator.hpp")

# No code here reads floating-point exception flags, and keeping them would stop vectorisation.
set_source_files_properties(src/kernels.cpp PROPERTIES COMPILE_OPTIONS "-fopenmp-simd;-fno-trapping-math")
