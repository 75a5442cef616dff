// This program names everything in the release's public headers. If it stops compiling or fails, so
// may a user's program: repair the library, and not this program. It checks no estimate and no
// default value, since those may improve.
//
// Each struct is initialised twice. Designated initialisers fix the names of the fields and their
// order. Positional ones show that no field was added before the last.

#pragma once

#include <array>
#include <cstdlib>
#include <iostream>
#include <string>
#include <string_view>
#include <utility>

#define EXPECT(...)                                                               \
  do {                                                                            \
    if (!(__VA_ARGS__)) {                                                         \
      std::cerr << __FILE__ << ':' << __LINE__ << ": failed: " #__VA_ARGS__ "\n"; \
      std::_Exit(1);                                                              \
    }                                                                             \
  } while (false)

// a - b - c - d - e
//     |
//     f
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kEdges = {
    {{"a", "b"}, {"b", "c"}, {"c", "d"}, {"d", "e"}, {"b", "f"}}};

void UseCore();
// The daemon at `address` must be empty, and have a data directory.
void UseClient(const std::string& address);
