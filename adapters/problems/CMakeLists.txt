dodona_library(problems
  SOURCES src/cnf.cpp src/findings.cpp src/opb.cpp src/problems.cpp
  PUBLIC dodona::pb dodona::graphs
  PRIVATE dodona::text)
dodona_cold(dodona_problems)
