#pragma once

#include <cstdio>
#include <cstdlib>

namespace twohop {

inline void Require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "not true: %s\n", claim);
  std::abort();
}

}  // namespace twohop
