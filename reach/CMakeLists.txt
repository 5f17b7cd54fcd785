# Models, and the way to them from a description.
dodona_library(model
  SOURCES
    src/numbers/folding.cpp src/numbers/tracked.cpp
    src/syntax/constraints.cpp src/syntax/formulas.cpp src/syntax/kinks.cpp src/syntax/literals.cpp
    src/syntax/model_text.cpp src/syntax/noise.cpp src/syntax/numerals.cpp src/syntax/piecewise.cpp
    src/syntax/times.cpp src/syntax/tokens.cpp
    src/model/claim_proof.cpp
    src/model/events.cpp src/model/expression.cpp src/model/faces.cpp src/model/invariant.cpp
    src/model/model.cpp src/model/mtl.cpp src/model/pieces.cpp src/model/sameness.cpp
    src/model/sources.cpp src/model/validate.cpp
    src/description/automaton.cpp src/description/controller.cpp src/description/description.cpp
    src/description/equations.cpp src/description/evaluate.cpp src/description/matrices.cpp
    src/description/networks.cpp src/description/node.cpp src/description/parameters.cpp
    src/description/schedule.cpp src/description/sets.cpp src/description/source.cpp
    src/description/statements.cpp src/description/system.cpp src/description/updates.cpp
  PUBLIC dodona::lp
  PRIVATE dodona::text fmt::fmt)
dodona_cold(dodona_model)

set(at_the_samples
  src/sets/basis.cpp src/sets/box.cpp src/sets/input_kinds.cpp src/sets/set_ranges.cpp
  src/sets/star.cpp src/sets/support.cpp src/sets/zonotope.cpp
  src/flow/convolution.cpp src/flow/exponentials.cpp src/flow/flow.cpp src/flow/flowpipe.cpp
  src/flow/gains.cpp src/flow/krylov.cpp src/flow/pushed_image.cpp src/flow/replay.cpp
  src/flow/sampler.cpp src/flow/simulation.cpp src/flow/star_image.cpp src/flow/step_map.cpp
  src/flow/switched_hull.cpp src/flow/tile_matrix.cpp
  src/hulls/hulls.cpp src/hulls/switching.cpp
  src/unfold/diagnosis.cpp src/unfold/moves.cpp src/unfold/propagator.cpp src/unfold/pruner.cpp
  src/unfold/sets_seen.cpp src/unfold/unfolder.cpp src/unfold/updater.cpp
  src/recheck/backward.cpp src/recheck/enclosure.cpp src/recheck/forward.cpp
  src/recheck/stepper.cpp src/recheck/switched_rows.cpp
  src/reach_graph.cpp)
set(beyond_the_samples
  src/bounds/disturbance.cpp src/bounds/envelope.cpp src/bounds/observed.cpp src/bounds/pacer.cpp
  src/bounds/rows.cpp src/bounds/safety_problem.cpp src/bounds/separator.cpp
  src/bounds/support_bound.cpp src/bounds/trace.cpp
  src/dense/any_switching.cpp src/dense/choices.cpp src/dense/enclosures.cpp
  src/dense/falsifier.cpp src/dense/search.cpp src/dense/slabs.cpp src/dense/sweep.cpp
  src/dense/timed_automaton.cpp src/dense/tracer.cpp
  src/beyond/band.cpp src/beyond/cell.cpp src/beyond/examine.cpp src/beyond/family.cpp
  src/beyond/kinked.cpp src/beyond/lifting.cpp src/beyond/resampling.cpp
  src/recheck/claims/checked_bound.cpp src/recheck/claims/claim_check.cpp
  src/recheck/claims/motion.cpp src/recheck/claims/perturbation.cpp src/recheck/claims/polyline.cpp
  src/recheck/hybrid/checked_set.cpp src/recheck/hybrid/free_switching.cpp
  src/recheck/hybrid/tube.cpp src/recheck/hybrid/visits.cpp)
dodona_library(reach
  SOURCES ${at_the_samples} ${beyond_the_samples}
  PUBLIC dodona::model
  PRIVATE dodona::text fmt::fmt)
# As one unit it would keep one core busy for a third of the first build.
list(LENGTH at_the_samples batch)
set_target_properties(dodona_reach PROPERTIES UNITY_BUILD_BATCH_SIZE ${batch})

target_compile_options(dodona_reach PRIVATE -fopenmp-simd)

set(archives)
dodona_append_archives(archives yaml-cpp pugixml)

dodona_library(readers
  SOURCES
    src/readers/model_file.cpp src/readers/options.cpp src/readers/write_keys.cpp
    src/readers/write_model.cpp src/readers/yaml.cpp
    src/readers/matrix_files/csv_matrix.cpp src/readers/matrix_files/mat_file.cpp
    src/readers/matrix_files/mat_version_4.cpp src/readers/matrix_files/matrix_files.cpp
    src/readers/matrix_files/matrix_market.cpp src/readers/matrix_files/numpy.cpp
    src/readers/matrix_files/zip_archive.cpp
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
  find_library(${prefix}_LIBRARY ${library} REQUIRED)
  file(REAL_PATH ${${prefix}_LIBRARY} file)
  string(REGEX REPLACE ".*/(.*\\.so\\.[0-9]+).*" "\\1" soname ${file})
  target_compile_definitions(dodona_readers PRIVATE ${prefix}_SONAME="${soname}")
endforeach()
target_include_directories(dodona_readers SYSTEM PRIVATE ${DODONA_MATIO_INCLUDE_DIR} ${DODONA_ZIP_INCLUDE_DIR})
dodona_cold(dodona_readers)
