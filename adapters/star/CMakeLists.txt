dodona_library(star
  SOURCES
    src/graph/approaches.cpp src/graph/branches.cpp src/graph/depths.cpp src/graph/margins.cpp
    src/graph/routes.cpp src/graph/unfolding.cpp src/graph/walk.cpp
    src/windows/windowed_graph.cpp src/windows/windows.cpp
    src/words/build.cpp src/words/events.cpp src/words/finest_windows.cpp src/words/order_choice.cpp
    src/words/paths.cpp src/words/result.cpp src/words/violations.cpp
    src/verdict/claims.cpp src/verdict/decide.cpp src/verdict/decision.cpp
    src/verdict/first_violation.cpp src/verdict/overview.cpp src/verdict/verdict.cpp
    src/characterize.cpp src/orders.cpp
    src/query/compare.cpp src/query/execution_queries.cpp src/query/inquiry.cpp
    src/query/invariant_margin.cpp src/query/window_words.cpp src/query/witnesses.cpp
    src/query/word_queries.cpp
    src/explain/explain.cpp src/explain/mildest.cpp src/explain/points.cpp
    src/explain/thresholds.cpp src/explain/trials.cpp
    src/proof/certify.cpp src/proof/claim_faults.cpp src/proof/cube_proof.cpp src/proof/judges.cpp
    src/proof/names.cpp src/proof/verify.cpp src/proof/witness_check.cpp
    src/store/certificates_json.cpp src/store/claim_json.cpp src/store/result_file.cpp
    src/portrait/portrait.cpp src/portrait/projection.cpp src/portrait/specimens.cpp
  PUBLIC dodona::arrangement dodona::readers
  PRIVATE dodona::text fmt::fmt nlohmann_json::nlohmann_json)
dodona_cold(dodona_star)
