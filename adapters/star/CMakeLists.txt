dodona_library(star
  SOURCES
    src/build/approaches.cpp src/build/branches.cpp src/build/characterize.cpp
    src/build/order_choice.cpp src/build/orders.cpp src/build/routes.cpp src/build/scout.cpp
    src/build/verdict.cpp src/build/violations.cpp src/build/walk.cpp src/build/windowed_graph.cpp src/build/windows.cpp
    src/build/words_of_graph.cpp
    src/portrait/portrait.cpp src/portrait/projection.cpp
    src/proof/certify.cpp src/proof/cube_proof.cpp src/proof/judges.cpp src/proof/names.cpp
    src/proof/closest_check.cpp src/proof/verify.cpp src/proof/witness_check.cpp
    src/query/execution_queries.cpp src/query/margins.cpp src/query/window_words.cpp
    src/query/witnesses.cpp src/query/word_queries.cpp
    src/store/certificates_json.cpp src/store/result_file.cpp
  PUBLIC dodona::arrangement dodona::readers
  PRIVATE dodona::text fmt::fmt nlohmann_json::nlohmann_json)
dodona_cold(dodona_star)
