cmake_minimum_required(VERSION 3.25)
project(twohop VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Two-hop neighbourhood sizes, similarity and centrality on a stream of edges")

option(TWOHOP_BUILD_TESTS "Build the tests and the benchmarks" OFF)
option(TWOHOP_BUILD_FUZZERS "Build the libFuzzer targets; needs Clang" OFF)
option(TWOHOP_INSTALL "Add the rules to install and package" ${PROJECT_IS_TOP_LEVEL})
option(TWOHOP_WERROR "Treat warnings as errors" OFF)
set(TWOHOP_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined or thread")

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)

# Inside another project, only what that project links is built.
set(on_demand)
if(NOT PROJECT_IS_TOP_LEVEL AND NOT TWOHOP_INSTALL)
  set(on_demand EXCLUDE_FROM_ALL)
endif()
foreach(folder common proto core server client)
  add_subdirectory(${folder} ${on_demand})
endforeach()

if(TWOHOP_INSTALL)
  include(cmake/Install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/Packages.cmake)
  endif()
endif()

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
