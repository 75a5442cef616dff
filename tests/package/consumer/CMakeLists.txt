# A project outside twohop. It fetches TWOHOP_URL if that is set, and else finds an installed copy.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(TWOHOP_URL)
  include(FetchContent)
  FetchContent_Declare(twohop GIT_REPOSITORY ${TWOHOP_URL} GIT_TAG ${TWOHOP_COMMIT})
  FetchContent_MakeAvailable(twohop)
else()
  find_package(twohop 0.1 REQUIRED)
endif()

add_executable(embedded embedded.cc)
target_link_libraries(embedded PRIVATE twohop::core)

add_executable(remote remote.cc)
target_link_libraries(remote PRIVATE twohop::client)
