find_package(CLI11 2 CONFIG REQUIRED)

dodona_program(dodona
  SOURCES src/characterize.cpp src/command_line.cpp src/design.cpp src/main.cpp src/orders.cpp
          src/saved_results.cpp src/solutions.cpp src/supervisor.cpp
  LIBRARIES dodona_front CLI11::CLI11)
target_compile_definitions(dodona PRIVATE DODONA_VERSION="${PROJECT_VERSION}")
dodona_cold(dodona)
if(DODONA_INSTALL)
  install(TARGETS dodona)
endif()
