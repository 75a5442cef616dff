# Read by find_package(twohop). Defines twohop::core and twohop::client.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(absl CONFIG)
find_dependency(fmt CONFIG)
find_dependency(hwy CONFIG)
find_dependency(PkgConfig)
pkg_check_modules(utf8proc QUIET REQUIRED IMPORTED_TARGET libutf8proc)
find_package(Protobuf CONFIG QUIET)
if(NOT Protobuf_FOUND)
  find_dependency(Protobuf MODULE)
endif()
find_dependency(gRPC CONFIG)

include(${CMAKE_CURRENT_LIST_DIR}/twohopTargets.cmake)
