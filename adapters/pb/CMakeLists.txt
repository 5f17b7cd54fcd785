dodona_library(pb PART engine SOURCES src/pb.cpp PUBLIC dodona::dd)
