# example(name source library expected-output [arguments...]): a program, and a test that runs it.
function(example name source library expected)
  dodona_program(${name} SOURCES ${source} LIBRARIES dodona::${library})
  add_test(NAME example.${name} COMMAND ${name} ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}" LABELS unsanitized)
endfunction()

example(knapsack embed/knapsack.cpp dd "^16 packings.*best is 110001, worth 26\n")
example(guide programs/guide.cpp dd "^6 with a tent.*complete.*merges.*16 packings in")
example(queens programs/queens.cpp pb "^92 ways" 8)
example(independent_sets programs/independent_sets.cpp graphs "^76 independent sets.*has 4" programs/petersen.col)
example(grid_paths programs/grid_paths.cpp graphs "^8512 paths" 5)
example(lines programs/lines.cpp arrangement "^7 cells")
example(particle programs/particle.cpp star "^9 of 10 words")
