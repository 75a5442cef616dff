# scripts/bench builds this project twice: against the release, and against this tree.
cmake_minimum_required(VERSION 3.25)
project(probe LANGUAGES CXX)
set(CMAKE_BUILD_TYPE Release)

find_package(twohop 0.1 REQUIRED)
find_package(fmt CONFIG REQUIRED)
add_executable(probe probe.cc)
target_include_directories(probe PRIVATE ../../..)
target_link_libraries(probe PRIVATE twohop::client twohop::core fmt::fmt)
