dodona_internal_library(request SOURCES src/files.cpp src/requests.cpp src/settings.cpp PUBLIC dodona_report)
