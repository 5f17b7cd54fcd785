# The files of each page become one string in the program.
function(assemble_page result name)
  set(files page/${name}.html page/report.css)
  foreach(script ${ARGN})
    list(APPEND files page/${script}.js)
    file(READ page/${script}.js content)
    string(APPEND PAGE_SCRIPT "${content}")
  endforeach()
  file(READ page/report.css PAGE_STYLE)
  file(READ page/${name}.html page)
  string(CONFIGURE "${page}" page @ONLY)
  set(${result} "${page}" PARENT_SCOPE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
endfunction()
assemble_page(REPORT_PAGE report svg chart plots diagram words overview details explanation main)
assemble_page(SWEEP_PAGE sweep svg chart sweep)
configure_file(src/page_template.hpp.in page_template.hpp @ONLY)

# The requests join this library, so that the headers of both are compiled once.
dodona_internal_library(front
  SOURCES src/answers.cpp src/claims.cpp src/comparison.cpp src/executions.cpp
          src/explanation.cpp src/json.cpp src/listing.cpp
          src/orders.cpp src/page.cpp src/rules.cpp src/solutions.cpp src/sweep.cpp
          src/text.cpp src/verification.cpp src/words.cpp
  PUBLIC dodona::star dodona::problems dodona::text fmt::fmt)
target_include_directories(dodona_front PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
