dodona_library(arrangement
  SOURCES src/arrangement.cpp src/cells.cpp src/farkas_policy.cpp src/plan.cpp
  PUBLIC dodona::dd dodona::lp)
