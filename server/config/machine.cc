#include "server/config/machine.h"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include <absl/strings/str_split.h>

namespace twohop {
namespace {

// Reads the number at index `word`. Returns nullopt if it is absent, or is "max" or -1 (no limit).
std::optional<uint64_t> NumberIn(const std::filesystem::path& file, int word = 0) {
  std::ifstream in(file);
  int64_t number = 0;
  for (int i = 0; i <= word; ++i) in >> number;
  if (!in || number < 0) return std::nullopt;
  return number;
}

// The folders of this process's control group and of those above it, for cgroups v1 and v2.
std::vector<std::filesystem::path> Cgroups(const std::filesystem::path& root) {
  std::vector<std::filesystem::path> groups;
  std::ifstream in(root / "proc/self/cgroup");
  for (std::string line; std::getline(in, line);) {
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() < 3) continue;
    groups.push_back(root / "sys/fs/cgroup" / fields[1]);
    for (const auto& part : std::filesystem::path(fields[2]).relative_path()) {
      groups.push_back(groups.back() / part);
    }
  }
  return groups;
}

}  // namespace

int UsableCores(const std::filesystem::path& root) {
  cpu_set_t allowed;
  uint64_t cores = sched_getaffinity(0, sizeof(allowed), &allowed) == 0
                       ? CPU_COUNT(&allowed)
                       : sysconf(_SC_NPROCESSORS_ONLN);
  const auto limit = [&](std::optional<uint64_t> quota, std::optional<uint64_t> period) {
    if (quota && period > 0) cores = std::min(cores, (*quota + *period - 1) / *period);
  };
  for (const std::filesystem::path& group : Cgroups(root)) {
    limit(NumberIn(group / "cpu.max"), NumberIn(group / "cpu.max", 1));
    limit(NumberIn(group / "cpu.cfs_quota_us"), NumberIn(group / "cpu.cfs_period_us"));
  }
  return std::max(1, static_cast<int>(cores));
}

uint64_t UsableMemory(const std::filesystem::path& root) {
  uint64_t bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  for (const std::filesystem::path& group : Cgroups(root)) {
    for (const char* file : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      bytes = std::min(bytes, NumberIn(group / file).value_or(bytes));
    }
  }
  return bytes;
}

// Every batch asks, so the file stays open.
uint64_t ResidentMemory() {
  static const int statm = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  std::array<char, 64> text{};
  if (pread(statm, text.data(), text.size(), 0) <= 0) return 0;
  const auto* const space = std::ranges::find(text, ' ');
  uint64_t pages = 0;
  if (space != text.end()) std::from_chars(space + 1, text.end(), pages);
  return pages * sysconf(_SC_PAGESIZE);
}

}  // namespace twohop
