# Loading the solvers as shared libraries takes longer than a small model does.
function(append_archives list)
  # The archives cannot go into a shared library, such as the Python module.
  set(for_a_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
  foreach(library ${ARGN})
    find_library(DODONA_${library}_ARCHIVE lib${library}.a
      HINTS ${DodonaCbc_LIBRARY_DIRS} ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
    if(NOT DODONA_${library}_ARCHIVE)
      return()
    endif()
    list(APPEND ${list} $<BUILD_INTERFACE:$<${for_a_program}:${DODONA_${library}_ARCHIVE}>>)
  endforeach()
  return(PROPAGATE ${list})
endfunction()

set(archives)
if(DODONA_STATIC_SOLVERS)
  append_archives(archives Cbc Cgl OsiClp Osi Clp CoinUtils)
endif()
if(archives)
  append_archives(archives lapack blas gfortran quadmath)
endif()

dodona_library(lp
  SOURCES
    src/clp_model.cpp src/conditions.cpp src/conjunction.cpp src/convex_solver.cpp src/farkas.cpp
    src/form.cpp src/frame.cpp src/kernels.cpp src/lemma.cpp src/margin.cpp src/milp.cpp
    src/optimize.cpp src/oracle.cpp src/polytope.cpp src/tableau.cpp
    src/cubes/lazy_lp.cpp src/cubes/crossing.cpp src/cubes/cube_oracle.cpp
    src/cubes/demand_solver.cpp src/cubes/demands.cpp src/cubes/dense_lp.cpp
  PUBLIC dodona::core Boost::headers Eigen3::Eigen
  PRIVATE ${archives} PkgConfig::DodonaCbc)

# No code here reads floating-point exception flags, and keeping them would stop vectorisation.
set_source_files_properties(src/kernels.cpp PROPERTIES COMPILE_OPTIONS "-fopenmp-simd;-fno-trapping-math")
