dodona_library(arrangement
  SOURCES src/arrangement.cpp src/cells.cpp src/farkas_policy.cpp
  PUBLIC dodona::dd dodona::lp)
