# A user's program, written against the release's public headers. scripts/check-release builds it
# against the release, which shows that it is valid, and then against this tree.
cmake_minimum_required(VERSION 3.25)
project(program LANGUAGES CXX)

find_package(twohop 0.1 REQUIRED)
add_executable(program client_user.cc core_user.cc main.cc)
target_link_libraries(program PRIVATE twohop::client twohop::core)
