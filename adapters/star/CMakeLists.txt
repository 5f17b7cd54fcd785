dodona_library(star
  SOURCES
    src/words/approaches.cpp src/words/branches.cpp src/words/characterize.cpp
    src/words/claims.cpp src/words/coarse.cpp src/words/depths.cpp src/words/events.cpp src/words/stages.cpp
    src/words/order_choice.cpp src/words/orders.cpp src/words/routes.cpp src/words/plan.cpp
    src/words/verdict.cpp src/words/violations.cpp src/words/walk.cpp src/words/windowed_graph.cpp src/words/windows.cpp
    src/words/words_of_graph.cpp
    src/portrait/portrait.cpp src/portrait/projection.cpp
    src/proof/certify.cpp src/proof/claim_faults.cpp src/proof/cube_proof.cpp src/proof/judges.cpp src/proof/names.cpp
    src/proof/verify.cpp src/proof/witness_check.cpp
    src/query/compare.cpp src/query/execution_queries.cpp src/query/inquiry.cpp
    src/query/invariant_margin.cpp src/query/margins.cpp src/query/window_words.cpp
    src/query/witnesses.cpp src/query/word_queries.cpp
    src/store/certificates_json.cpp src/store/claim_json.cpp src/store/result_file.cpp
  PUBLIC dodona::arrangement dodona::readers
  PRIVATE dodona::text fmt::fmt nlohmann_json::nlohmann_json)
dodona_cold(dodona_star)
