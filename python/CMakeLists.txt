find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

Python3_add_library(dodona_python MODULE WITH_SOABI
  src/diagrams.cpp src/interruptible.cpp src/models.cpp src/module.cpp src/problems.cpp src/results.cpp)
target_link_libraries(dodona_python PRIVATE dodona_front pybind11::headers)
target_compile_definitions(dodona_python PRIVATE DODONA_VERSION="${PROJECT_VERSION}")
set_target_properties(dodona_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden)
dodona_warnings(dodona_python)
dodona_cold(dodona_python)

if(SKBUILD)
  install(TARGETS dodona_python LIBRARY DESTINATION .)
else()
  # With its sources beside it, the build folder's python/ can go on PYTHONPATH.
  set_target_properties(dodona_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY dodona)
  foreach(source __init__.py _arguments.py _design.py _engine.py _explain.py _labels.py _model.py
                 _orders.py _plot.py _problems.py _result.py _systems.py)
    configure_file(dodona/${source} dodona/${source} COPYONLY)
  endforeach()
endif()
