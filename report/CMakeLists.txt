# The report's files become one string in the program.
set(page_scripts)
foreach(script svg plots diagram words overview details main)
  list(APPEND page_scripts page/${script}.js)
  file(READ page/${script}.js content)
  string(APPEND PAGE_SCRIPT "${content}")
endforeach()
file(READ page/report.css PAGE_STYLE)
file(READ page/report.html page)
string(CONFIGURE "${page}" PAGE @ONLY)
configure_file(src/page_template.hpp.in page_template.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/report.html page/report.css ${page_scripts})

dodona_internal_library(report
  SOURCES src/answers.cpp src/executions.cpp src/json.cpp src/listing.cpp src/orders.cpp src/page.cpp
          src/rules.cpp src/solutions.cpp src/text.cpp src/verification.cpp src/words.cpp
  PUBLIC dodona::star dodona::problems dodona::text fmt::fmt)
target_include_directories(dodona_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
