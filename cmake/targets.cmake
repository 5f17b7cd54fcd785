# The warnings for Dodona's own code. They never reach a project that uses it.
function(dodona_warnings target)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wnon-virtual-dtor -Wno-missing-field-initializers
    $<$<BOOL:${DODONA_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# For a target that holds no inner loop, where full optimisation only lengthens the first build.
function(dodona_cold target)
  if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-O[23]")
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
endfunction()

# Appends the archives of all these libraries to a list, or none if one is missing. Programs then
# need not load the shared ones, which takes longer than a small model does.
function(dodona_append_archives list)
  if(NOT DODONA_STATIC_SOLVERS)
    return()
  endif()
  # The archives cannot go into a shared library, such as the Python module.
  set(for_a_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
  foreach(library ${ARGN})
    find_library(DODONA_${library}_ARCHIVE lib${library}.a
      HINTS ${DodonaCbc_LIBRARY_DIRS} ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES} NO_DEFAULT_PATH)
    if(NOT DODONA_${library}_ARCHIVE)
      return()
    endif()
    list(APPEND ${list} $<BUILD_INTERFACE:$<${for_a_program}:${DODONA_${library}_ARCHIVE}>>)
  endforeach()
  return(PROPAGATE ${list})
endfunction()

# dodona_library(name [PART engine] [SOURCES ...] [PUBLIC ...] [PRIVATE ...])
# Makes dodona::name, with its headers in ./include. Without sources it is header-only.
function(dodona_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "PART" "SOURCES;PUBLIC;PRIVATE")
  set(target dodona_${name})
  if(arg_SOURCES)
    set(scope PUBLIC)
    add_library(${target} STATIC ${arg_SOURCES})
    target_link_libraries(${target} PRIVATE ${arg_PRIVATE})
    # Fused multiply-adds would make rows, and so certificates, differ between processors.
    # Fast math, as a parent project may ask for, would cancel the tracked errors to 0.
    target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
    dodona_warnings(${target})
    # An embedding project builds only what it links.
    if(NOT DODONA_INSTALL AND NOT CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
      set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
  else()
    set(scope INTERFACE)
    add_library(${target} INTERFACE)
  endif()
  add_library(dodona::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(${target} ${scope} cxx_std_20)
  target_link_libraries(${target} ${scope} ${arg_PUBLIC})
  target_include_directories(${target} ${scope}
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

  if(DODONA_INSTALL)
    if(NOT arg_PART)
      set(arg_PART full)
    endif()
    install(TARGETS ${target} EXPORT dodona-${arg_PART})
    install(DIRECTORY include/ TYPE INCLUDE)
  endif()
endfunction()

# dodona_internal_library(name SOURCES ... PUBLIC ...)
# Makes dodona_name for the program and the Python module. It is not installed.
function(dodona_internal_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC")
  add_library(dodona_${name} STATIC ${arg_SOURCES})
  target_link_libraries(dodona_${name} PUBLIC ${arg_PUBLIC})
  target_include_directories(dodona_${name} PUBLIC include)
  set_target_properties(dodona_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  dodona_warnings(dodona_${name})
  dodona_cold(dodona_${name})
endfunction()

# dodona_program(name SOURCES ... LIBRARIES ...)
function(dodona_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES})
  # Every library that is loaded adds to the start of every run.
  target_link_options(${name} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)
  dodona_warnings(${name})
endfunction()
