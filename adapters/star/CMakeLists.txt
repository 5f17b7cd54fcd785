dodona_library(star
  SOURCES
    src/branches.cpp src/certify.cpp src/characterize.cpp src/execution_queries.cpp src/margins.cpp
    src/order_choice.cpp src/orders.cpp src/portrait.cpp src/projection.cpp src/result_file.cpp
    src/verify.cpp src/violations.cpp src/walk.cpp src/witnesses.cpp src/word_queries.cpp
    src/words_of_graph.cpp
  PUBLIC dodona::arrangement dodona::readers
  PRIVATE dodona::text fmt::fmt nlohmann_json::nlohmann_json)
