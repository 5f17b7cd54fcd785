# Loading the solvers as shared libraries takes longer than a small model does.
set(archives)
if(DODONA_STATIC_SOLVERS)
  foreach(solver Cbc Cgl OsiClp Osi Clp CoinUtils)
    find_library(DODONA_${solver}_ARCHIVE lib${solver}.a HINTS ${DodonaCbc_LIBRARY_DIRS})
    list(APPEND archives $<BUILD_INTERFACE:${DODONA_${solver}_ARCHIVE}>)
  endforeach()
  if(archives MATCHES NOTFOUND)
    set(archives)
  endif()
endif()

dodona_library(lp
  SOURCES
    src/clp_model.cpp src/conditions.cpp src/conjunction.cpp src/convex_solver.cpp src/farkas.cpp
    src/form.cpp src/frame.cpp src/kernels.cpp src/lemma.cpp src/margin.cpp src/milp.cpp
    src/optimize.cpp src/oracle.cpp src/polytope.cpp src/tableau.cpp
  PUBLIC dodona::core Boost::headers Eigen3::Eigen
  PRIVATE ${archives} PkgConfig::DodonaCbc)

# No code here reads floating-point exception flags, and keeping them would stop vectorisation.
set_source_files_properties(src/kernels.cpp PROPERTIES COMPILE_OPTIONS "-fopenmp-simd;-fno-trapping-math")
