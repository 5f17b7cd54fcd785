find_package(CLI11 2 CONFIG REQUIRED)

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
configure_file(src/page.hpp.in page.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/report.html page/report.css ${page_scripts})

# All but main, which the Python module shares.
add_library(dodona_commands STATIC
  src/arguments.cpp src/characterize.cpp src/executions.cpp src/files.cpp src/inquiry.cpp src/listing.cpp
  src/orders.cpp src/print_json.cpp src/print_text.cpp src/print_words.cpp
  src/query.cpp src/report.cpp src/rules.cpp src/run.cpp src/solutions.cpp src/supervisor.cpp
  src/verify.cpp)
target_link_libraries(dodona_commands PUBLIC dodona::star dodona::text fmt::fmt PRIVATE dodona::problems CLI11::CLI11)
target_include_directories(dodona_commands PUBLIC src PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(dodona_commands PRIVATE DODONA_VERSION="${PROJECT_VERSION}")

set_target_properties(dodona_commands PROPERTIES POSITION_INDEPENDENT_CODE ON)
dodona_warnings(dodona_commands)
dodona_cold(dodona_commands)

if(DODONA_BUILD_CLI)
  dodona_program(dodona SOURCES src/main.cpp LIBRARIES dodona_commands)
  if(DODONA_INSTALL)
    install(TARGETS dodona)
  endif()
endif()
