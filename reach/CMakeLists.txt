dodona_library(reach
  SOURCES
    src/basis.cpp src/events.cpp src/expression.cpp src/folding.cpp src/invariant.cpp src/model.cpp src/mtl.cpp
    src/pieces.cpp src/simulation.cpp src/star.cpp src/validate.cpp
    src/beyond/band.cpp src/beyond/cell.cpp src/beyond/course.cpp src/beyond/disturbance.cpp
    src/beyond/envelope.cpp src/beyond/examine.cpp src/beyond/family.cpp src/beyond/majorant.cpp
    src/beyond/pacer.cpp src/beyond/rows.cpp src/beyond/separator.cpp src/beyond/support.cpp
    src/beyond/observed.cpp src/beyond/resampling.cpp src/beyond/trace.cpp
    src/recheck/backward.cpp src/recheck/ceiling.cpp src/recheck/claim_check.cpp
    src/recheck/enclosure.cpp src/recheck/forward.cpp src/recheck/motion.cpp
    src/recheck/perturbation.cpp src/recheck/polyline.cpp src/recheck/stepper.cpp
    src/recheck/switched_rows.cpp
    src/sample/convolution.cpp src/sample/flow.cpp src/sample/gains.cpp src/sample/krylov.cpp src/sample/pushed_image.cpp
    src/sample/star_image.cpp src/sample/step_map.cpp src/sample/switched_zonotope.cpp
    src/sample/tile_matrix.cpp src/sample/tracked.cpp src/sample/zonotope.cpp
    src/syntax/constraints.cpp src/syntax/formulas.cpp src/syntax/model_text.cpp
    src/syntax/noise.cpp src/syntax/piecewise.cpp src/syntax/times.cpp src/syntax/tokens.cpp
    src/unfold/box.cpp src/unfold/diagnosis.cpp src/unfold/faces.cpp src/unfold/hulls.cpp
    src/unfold/moves.cpp src/unfold/propagator.cpp src/unfold/pruner.cpp src/unfold/reach_graph.cpp
    src/unfold/set_ranges.cpp src/unfold/shape.cpp src/unfold/switching.cpp
  PUBLIC dodona::lp
  PRIVATE dodona::text fmt::fmt)

target_compile_options(dodona_reach PRIVATE -fopenmp-simd)

set(archives)
dodona_append_archives(archives yaml-cpp pugixml)

dodona_library(readers
  SOURCES
    src/readers/csv_matrix.cpp src/readers/document.cpp src/readers/literals.cpp
    src/readers/mat_file.cpp src/readers/mat_version_4.cpp src/readers/matrices.cpp
    src/readers/matrix_market.cpp src/readers/model_file.cpp src/readers/numbers.cpp
    src/readers/numpy.cpp src/readers/parameters.cpp src/readers/schedule.cpp src/readers/sets.cpp
    src/readers/write_model.cpp src/readers/write_source.cpp
    src/readers/yaml_automaton.cpp src/readers/yaml_model.cpp src/readers/yaml_source.cpp
    src/readers/zip_archive.cpp
    src/readers/spaceex/automaton.cpp src/readers/spaceex/choices.cpp src/readers/spaceex/config.cpp
    src/readers/spaceex/initial_locations.cpp src/readers/spaceex/initial_set.cpp
    src/readers/spaceex/network.cpp src/readers/spaceex/roles.cpp
    src/readers/spaceex/spaceex_model.cpp
  PUBLIC dodona::reach
  PRIVATE dodona::text fmt::fmt ${archives} pugixml::pugixml ${CMAKE_DL_LIBS}
          $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
# These two are loaded at run time, by their soname: the real file's name up to its major version.
foreach(library matio zip)
  string(TOUPPER DODONA_${library} prefix)
  find_library(${prefix}_LIBRARY ${library} HINTS ${DodonaLoaded_LIBRARY_DIRS} REQUIRED)
  file(REAL_PATH ${${prefix}_LIBRARY} file)
  string(REGEX REPLACE ".*/(.*\\.so\\.[0-9]+).*" "\\1" soname ${file})
  target_compile_definitions(dodona_readers PRIVATE ${prefix}_SONAME="${soname}")
endforeach()
target_include_directories(dodona_readers SYSTEM PRIVATE ${DodonaLoaded_INCLUDE_DIRS})
dodona_cold(dodona_readers)
