dodona_library(text
  SOURCES src/decode.cpp src/gzip.cpp src/scan.cpp src/write.cpp
  PUBLIC dodona::core
  PRIVATE fmt::fmt ZLIB::ZLIB)
