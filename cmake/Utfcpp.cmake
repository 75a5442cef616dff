# Defines the target utf8cpp. The library is only headers, and its own CMake files give that target a
# different name in Debian 12 and Debian 13, so they are not used.

if(NOT TARGET utf8cpp)
  find_path(UTFCPP_INCLUDE_DIR utf8.h PATH_SUFFIXES utf8cpp REQUIRED)
  add_library(utf8cpp INTERFACE IMPORTED)
  target_include_directories(utf8cpp INTERFACE ${UTFCPP_INCLUDE_DIR})
endif()
