dodona_internal_library(request
  SOURCES src/files.cpp src/problems.cpp src/requests.cpp src/settings.cpp src/sweep.cpp
  PUBLIC dodona_report)
