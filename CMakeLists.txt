cmake_minimum_required(VERSION 3.25)
project(twohop VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Two-hop neighbourhood sizes, similarity and centrality on a stream of edges")

option(TWOHOP_BUILD_TESTS "Build the tests and the benchmarks" OFF)
option(TWOHOP_BUILD_FUZZERS "Build the libFuzzer targets; needs Clang" OFF)
option(TWOHOP_WERROR "Treat warnings as errors" OFF)
set(TWOHOP_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined or thread")

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(common)
add_subdirectory(proto)
add_subdirectory(core)
add_subdirectory(server)
add_subdirectory(client)

if(TWOHOP_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
if(TWOHOP_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(NOT TWOHOP_SANITIZE)
    add_subdirectory(bench)
  endif()
endif()
