dodona_library(core PART engine PUBLIC Threads::Threads)
