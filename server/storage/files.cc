#include "server/storage/files.h"

#include <algorithm>
#include <charconv>
#include <optional>

#include <fmt/core.h>

#include "common/status.h"

namespace twohop {
namespace {

std::optional<uint64_t> SequenceIn(std::string_view name, std::string (*name_of)(uint64_t)) {
  const std::string_view digits = name.substr(name.find('-') + 1);
  uint64_t sequence = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), sequence);
  if (name != name_of(sequence)) return std::nullopt;
  return sequence;
}

bool IsOurTemporary(std::string_view name) {
  if (!name.ends_with(kTemporarySuffix)) return false;
  name.remove_suffix(std::string_view(kTemporarySuffix).size());
  return name == kHeadName || SequenceIn(name, SegmentName) || SequenceIn(name, SnapshotName);
}

}  // namespace

std::string SegmentName(uint64_t sequence) { return fmt::format("log-{:020}", sequence); }
std::string SnapshotName(uint64_t sequence) { return fmt::format("snapshot-{:020}", sequence); }

absl::StatusOr<Inventory> Inventory::Of(Directory& directory) {
  TWOHOP_ASSIGN(std::vector<std::string> names, directory.List());
  std::ranges::sort(names);
  Inventory inventory;
  for (const std::string& name : names) {
    if (name == kHeadName) inventory.has_head = true;
    if (const auto sequence = SequenceIn(name, SegmentName))
      inventory.segments.push_back(*sequence);
    if (const auto sequence = SequenceIn(name, SnapshotName))
      inventory.snapshots.push_back(*sequence);
    if (IsOurTemporary(name)) inventory.temporaries.push_back(name);
    if (name.find(".damaged-") != std::string::npos) inventory.set_aside.push_back(name);
  }
  return inventory;
}

absl::Status WriteAtomically(Directory& directory, const std::string& name,
                             absl::FunctionRef<absl::Status(File&)> fill) {
  const std::string temporary = name + kTemporarySuffix;
  TWOHOP_ASSIGN(const std::unique_ptr<File> file, directory.Create(temporary));
  absl::Status status = fill(*file);
  if (status.ok()) status = file->Sync();
  if (status.ok()) status = directory.Rename(temporary, name);
  if (status.ok()) return directory.Sync();
  directory.Remove(temporary).IgnoreError();  // If it stays, the next start-up removes it.
  return status;
}

absl::StatusOr<std::string> SetAside(Directory& directory, const std::string& name) {
  TWOHOP_ASSIGN(const std::vector<std::string> taken, directory.List());
  std::string aside;
  for (int n = 1; aside.empty() || std::ranges::count(taken, aside) > 0; ++n) {
    aside = fmt::format("{}.damaged-{}", name, n);
  }
  TWOHOP_TRY(directory.Rename(name, aside));
  TWOHOP_TRY(directory.Sync());
  return aside;
}

}  // namespace twohop
