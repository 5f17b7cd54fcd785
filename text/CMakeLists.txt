dodona_library(text
  SOURCES src/decode.cpp src/scan.cpp src/write.cpp
  PUBLIC dodona::core
  PRIVATE fmt::fmt)
