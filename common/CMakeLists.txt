# The little that the daemon and its clients share, beyond the API.
twohop_library(twohop_common
  SOURCES address.cc numbers.cc secret_file.cc text.cc
  PUBLIC absl::statusor fmt::fmt
  PRIVATE absl::strings $<BUILD_INTERFACE:utf8cpp>)
