// The cores and memory that this process may use, within its control group's limits, and the memory
// that it does use. `root` is where to look for /proc and /sys, so that tests can supply their own.

#pragma once

#include <cstdint>
#include <filesystem>

namespace twohop {

int UsableCores(const std::filesystem::path& root = "/");
uint64_t UsableMemory(const std::filesystem::path& root = "/");

uint64_t ResidentMemory();

}  // namespace twohop
