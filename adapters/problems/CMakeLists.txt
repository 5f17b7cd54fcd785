dodona_library(problems
  SOURCES
    src/annotations.cpp src/cnf.cpp src/constraints.cpp src/equivalences.cpp src/files.cpp src/findings.cpp
    src/kernel.cpp src/opb.cpp src/optimize.cpp src/propagation.cpp src/race.cpp src/sat_oracle.cpp
    src/sat_solver.cpp src/solutions.cpp
  PUBLIC dodona::pb dodona::graphs
  PRIVATE dodona::text CaDiCaL::CaDiCaL)
