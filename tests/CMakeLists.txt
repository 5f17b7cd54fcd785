find_package(Catch2 REQUIRED)
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
include(Catch)

if(TARGET Catch2::Catch2WithMain AND Catch2_VERSION VERSION_GREATER_EQUAL 3)
  add_library(test_main INTERFACE)
  target_link_libraries(test_main INTERFACE Catch2::Catch2WithMain)
  target_compile_definitions(test_main INTERFACE DODONA_CATCH_3)
else()
  add_library(test_main STATIC support/catch_main.cpp)
  target_link_libraries(test_main PUBLIC Catch2::Catch2)
  target_compile_options(test_main PRIVATE -O0)
endif()

function(test_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  dodona_program(${name} SOURCES ${arg_SOURCES} LIBRARIES test_main ${arg_LIBRARIES})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE DODONA_ROOT="${PROJECT_SOURCE_DIR}")
  # The libraries do the work, and optimising the assertions would double the time to build.
  target_compile_options(${name} PRIVATE -O0)
endfunction()

test_program(dodona_tests
  SOURCES
    adapters/arrangement_test.cpp adapters/formulas_test.cpp adapters/graphs_test.cpp
    adapters/pb_test.cpp adapters/problems_test.cpp adapters/simplification_test.cpp
    adapters/star/arithmetic_test.cpp adapters/star/characterize_test.cpp
    adapters/star/claims_test.cpp adapters/star/crossing_test.cpp adapters/star/hybrid_test.cpp
    adapters/star/language_test.cpp adapters/star/nothing_lost_test.cpp
    adapters/star/queries_test.cpp adapters/star/saved_result_test.cpp
    adapters/star/specification_test.cpp adapters/star/windows_test.cpp
    core/budget_test.cpp core/memory_test.cpp
    dd/algebra_test.cpp dd/builders_test.cpp dd/cover_test.cpp dd/export_test.cpp dd/orders_test.cpp
    dd/policies_test.cpp dd/queries_test.cpp dd/search_contracts_test.cpp dd/search_test.cpp
    lp/farkas_test.cpp lp/oracle_test.cpp lp/polytope_test.cpp lp/tableau_test.cpp
    reach/description/description_test.cpp reach/flow/sampling_test.cpp
    reach/readers/matrix_files_test.cpp reach/readers/spaceex_test.cpp reach/readers/yaml_test.cpp
    reach/sets/star_test.cpp
    reach/syntax/constraints_test.cpp
    text/text_test.cpp
    support/exact_automaton.cpp support/reference.cpp
  LIBRARIES dodona::star dodona::problems dodona::text fmt::fmt PkgConfig::DodonaCbc ${DODONA_MATIO_LIBRARY})
target_include_directories(dodona_tests SYSTEM PRIVATE ${DODONA_MATIO_INCLUDE_DIR})
set_target_properties(dodona_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 20)  # For two cores.
catch_discover_tests(dodona_tests)

# Apart from the rest, so that the thread sanitizer has little to build.
test_program(parallel_tests SOURCES parallel_test.cpp LIBRARIES dodona::arrangement)
add_test(NAME parallel COMMAND parallel_tests)

function(python_test name)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${name}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(${name} PROPERTIES LABELS "${ARGN}"
    ENVIRONMENT "DODONA=$<TARGET_FILE:dodona>;DODONA_BUILD=${PROJECT_BINARY_DIR}")
endfunction()

foreach(name agreement commands bad_input beyond design events explain forgiving_input limits loops nothing_lost solutions verdicts)
  python_test(${name})
endforeach()
foreach(name expected layers report mistakes manual packaging)
  python_test(${name} unsanitized)
endforeach()
# Both work with the build folder itself.
set_tests_properties(manual packaging PROPERTIES RESOURCE_LOCK build_folder)

if(TARGET dodona_python)
  foreach(name package features engine)
    add_test(NAME python_${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/python/${name}_test.py)
    set_tests_properties(python_${name} PROPERTIES
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;DODONA=$<TARGET_FILE:dodona>")
  endforeach()
endif()
# The longest begin first, so that none runs alone at the end.
set_tests_properties(expected packaging limits PROPERTIES COST 1000)
