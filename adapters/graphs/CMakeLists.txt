dodona_library(graphs
  SOURCES src/independent_sets.cpp src/largest_set.cpp src/orders.cpp src/simple_paths.cpp src/sources.cpp
  PUBLIC dodona::dd
  PRIVATE dodona::text)
