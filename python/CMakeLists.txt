find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

# Outside a wheel it is built only on request; the linter reads how from here.
Python3_add_library(dodona_python MODULE WITH_SOABI src/module.cpp)
target_link_libraries(dodona_python PRIVATE dodona_commands pybind11::headers)
target_compile_definitions(dodona_python PRIVATE DODONA_VERSION="${PROJECT_VERSION}")
set_target_properties(dodona_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden)
dodona_warnings(dodona_python)

if(SKBUILD)
  install(TARGETS dodona_python LIBRARY DESTINATION .)
else()
  set_target_properties(dodona_python PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
