# The little that the daemon and its clients share, beyond the API.
twohop_library(twohop_common
  SOURCES address.cc change_words.cc secret_file.cc text.cc times.cc
  PUBLIC absl::function_ref absl::statusor fmt::fmt
  PRIVATE absl::strings absl::time $<BUILD_INTERFACE:utf8cpp>)

# This is apart from twohop_common so that the installed client library does not depend on CLI11.
twohop_library(twohop_flags
  SOURCES flag_parser.cc
  PUBLIC twohop_common
  PRIVATE absl::strings CLI11::CLI11)
target_compile_definitions(twohop_flags PRIVATE TWOHOP_VERSION="${PROJECT_VERSION}")
# CLI11 is slow to optimise, and runs once.
target_compile_options(twohop_flags PRIVATE -O0)
