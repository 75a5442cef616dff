# The little that the daemon and its clients share, beyond the API.
twohop_library(twohop_common
  SOURCES actions.cc address.cc column_names.cc encoding.cc secret_file.cc text.cc times.cc
  PUBLIC absl::function_ref absl::statusor absl::time fmt::fmt
  PRIVATE absl::strings $<BUILD_INTERFACE:utf8cpp>)

file(READ column_names.txt column_names)
file(CONFIGURE OUTPUT column_names.inc CONTENT "R\"(@column_names@)\"" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS column_names.txt)
target_include_directories(twohop_common PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# This is apart from twohop_common so that the installed client library does not depend on CLI11.
twohop_library(twohop_flags
  SOURCES flag_parser.cc
  PUBLIC twohop_common
  PRIVATE absl::strings CLI11::CLI11)
target_compile_definitions(twohop_flags PRIVATE TWOHOP_VERSION="${PROJECT_VERSION}")
# CLI11 is slow to optimise, and runs once.
target_compile_options(twohop_flags PRIVATE -O0)
