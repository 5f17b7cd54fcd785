dodona_library(pb PART engine SOURCES src/maximize.cpp src/partial_sums.cpp src/pb.cpp PUBLIC dodona::dd)
