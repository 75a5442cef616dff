#include "client/reader/bytes/archive.h"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

constexpr size_t kMaxEntries = 100'000;
constexpr size_t kMaxNameBytes = 1024;

// Passes bytes on, and tells `check` how many there have been. Its failure ends the reading.
class CountedSource final : public ByteSource {
 public:
  CountedSource(std::unique_ptr<ByteSource> input, std::function<absl::Status(uint64_t)> check)
      : input_(std::move(input)), check_(std::move(check)) {}

  absl::StatusOr<std::string_view> Read() override {
    TWOHOP_ASSIGN(const std::string_view chunk, input_->Read());
    TWOHOP_TRY(check_(count_ += chunk.size()));
    return chunk;
  }
  bool Await(Deadline deadline) override { return input_->Await(deadline); }

 private:
  std::unique_ptr<ByteSource> input_;
  std::function<absl::Status(uint64_t)> check_;
  uint64_t count_ = 0;
};

}  // namespace

// Edge lists shrink 3 to 30 times, and files made to exhaust a reader about 1,000 times.
absl::Status CheckExpansion(uint64_t unpacked, uint64_t packed) {
  constexpr uint64_t kAlwaysAllowed = uint64_t{64} << 20;
  constexpr uint64_t kMaxRatio = 200;
  if (unpacked <= kAlwaysAllowed || unpacked / kMaxRatio <= packed) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "the archive unpacks to more than 64 MiB and 200 times its size; if you trust it, extract "
      "the file first");
}

std::unique_ptr<ByteSource> BoundExpansion(std::unique_ptr<ByteSource> input,
                                           const FileSource& file) {
  return std::make_unique<CountedSource>(std::move(input), [&file](uint64_t count) {
    return CheckExpansion(count, std::max(file.size(), file.bytes_read()));
  });
}

absl::StatusOr<Archive> Archive::Open(std::string_view format, std::string_view compression,
                                      std::unique_ptr<FileSource> file, uint64_t packed_size) {
  Archive result;
  result.format_ = format;
  result.compression_ = compression;
  result.file_ = std::move(file);
  result.packed_size_ = packed_size;
  const std::unique_ptr<Unpacker> entries = result.Unpack();
  for (std::map<std::string, size_t> places;;) {
    TWOHOP_ASSIGN(std::optional<Member> member, entries->NextEntry());
    if (!member) break;
    if (member->index == kMaxEntries || member->name.size() > kMaxNameBytes) {
      return absl::InvalidArgumentError(
          "the archive has over 100,000 entries, or a name over 1,024 bytes; extract the file "
          "first");
    }
    if (format == "tar") TWOHOP_TRY(CheckExpansion(member->size, packed_size));
    if (member->name.starts_with("./")) member->name.erase(0, 2);
    if (!member->is_file) continue;
    // An update of a tar archive adds a later copy of a file.
    const auto [place, is_new] = places.emplace(member->name, result.members_.size());
    if (is_new) result.members_.emplace_back();
    result.members_[place->second] = *std::move(member);
  }
  // The checksum of a compressed tar archive comes after its last entry.
  for (bool more = !compression.empty(); more;) {
    TWOHOP_ASSIGN(const std::string_view rest, entries->input().Read());
    more = !rest.empty();
  }
  return result;
}

std::unique_ptr<Unpacker> Archive::Unpack() const {
  std::unique_ptr<FileSource> file = file_->Rewound();
  if (compression_.empty()) return std::make_unique<Unpacker>(format_, std::move(file));
  const FileSource& packed = *file;
  return std::make_unique<Unpacker>(
      format_, BoundExpansion(Decompress(compression_, std::move(file)), packed));
}

const Member* Archive::Find(std::string_view name) const {
  const auto found = std::ranges::find_if(
      members_, [&](const Member& member) { return LowerAscii(member.name) == LowerAscii(name); });
  return found == members_.end() ? nullptr : &*found;
}

absl::StatusOr<std::unique_ptr<ByteSource>> Archive::Read(const Member& member,
                                                          const InputEvents& events) const {
  TWOHOP_TRY(CheckExpansion(member.size, packed_size_));
  std::unique_ptr<Unpacker> entries = Unpack();
  for (size_t i = 0; i <= member.index; ++i) {
    TWOHOP_ASSIGN(const std::optional<Member> entry, entries->NextEntry());
    if (!entry) return DamagedData(format_);
  }
  const auto check = [size = member.size, total = packed_size_, format = format_,
                      on_progress = events.on_progress](uint64_t count) {
    if (count > size) return DamagedData(format);
    const double share = count == size ? 1 : static_cast<double>(count) / static_cast<double>(size);
    on_progress(static_cast<uint64_t>(share * static_cast<double>(total)), total);
    return absl::OkStatus();
  };
  return std::make_unique<CountedSource>(std::move(entries), check);
}

}  // namespace twohop
