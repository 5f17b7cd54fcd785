dodona_library(dd PART engine PUBLIC dodona::core Boost::headers)

if(DODONA_WITH_TBB AND TBB_FOUND)
  target_link_libraries(dodona_dd INTERFACE TBB::tbb)
  target_compile_definitions(dodona_dd INTERFACE DODONA_WITH_TBB)
endif()
