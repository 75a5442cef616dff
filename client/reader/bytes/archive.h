#pragma once

#include <memory>
#include <span>
#include <vector>

#include "client/reader/bytes/unpacker.h"

namespace twohop {

// Fails if a file of `packed` bytes may not unpack to so many.
absl::Status CheckExpansion(uint64_t unpacked, uint64_t packed);

// Passes `input` on, and fails once it has given too many bytes for those that `file` has read.
// `file` must live as long as the result.
std::unique_ptr<ByteSource> BoundExpansion(std::unique_ptr<ByteSource> input,
                                           const FileSource& file);

// A zip or tar archive. Nothing is extracted to disk, so the members' names are only labels.
class Archive {
 public:
  // Lists the members, which for tar takes a pass over the file. `file` is a regular file, and
  // `compression` is that of a tar archive, or empty. `packed_size` is the size of the user's file.
  static absl::StatusOr<Archive> Open(std::string_view format, std::string_view compression,
                                      std::unique_ptr<FileSource> file, uint64_t packed_size);

  std::span<const Member> members() const { return members_; }
  uint64_t packed_size() const { return packed_size_; }
  // Null if there is no such member.
  const Member* Find(std::string_view name) const;

  // Reads one member; a source from an earlier call must not be read any more. The source may
  // outlive the archive, and reports its progress as a share of the archive's size.
  absl::StatusOr<std::unique_ptr<ByteSource>> Read(const Member& member,
                                                   const InputEvents& events = {}) const;

 private:
  std::unique_ptr<Unpacker> Unpack() const;

  std::string_view format_;
  std::string_view compression_;
  std::unique_ptr<FileSource> file_;
  uint64_t packed_size_ = 0;
  std::vector<Member> members_;
};

// Returns the member named `wanted` or, if that is empty, the only one whose name allows it to hold
// edges, with a notice. Otherwise it stops. `noun` is "file" or "sheet".
absl::StatusOr<Member> ChooseMember(std::span<const Member> members, std::string_view wanted,
                                    std::string_view noun, const InputEvents& events);

}  // namespace twohop
