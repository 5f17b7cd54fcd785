target_sources(dodona_front PRIVATE
  src/files.cpp src/problems.cpp src/requests.cpp src/settings.cpp src/sweep.cpp)
target_include_directories(dodona_front PUBLIC include)
