#include "client/reader/bytes/unpacker.h"

#include <algorithm>
#include <clocale>
#include <new>
#include <utility>

#include <absl/cleanup/cleanup.h>
#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

namespace twohop {

absl::Status DamagedData(std::string_view format) {
  return absl::InvalidArgumentError(
      fmt::format("the {} data is truncated or damaged; fetch the file again", format));
}

int Unpacker::Open() {
  archive_ = {archive_read_new(), &archive_read_free};
  archive* const reader = archive_.get();
  if (reader == nullptr) throw std::bad_alloc();
  if (format_ == "zip") {
    archive_read_support_format_zip_seekable(reader);
    return archive_read_open_fd(reader, dynamic_cast<FileSource&>(*input_).fd(), kChunkBytes);
  }
  const auto supply = [](archive* /*reader*/, void* context, const void** bytes) -> la_ssize_t {
    auto& self = *static_cast<Unpacker*>(context);
    const absl::StatusOr<std::string_view> chunk = self.input_->Read();
    self.input_status_.Update(chunk.status());
    if (!chunk.ok()) return -1;
    *bytes = chunk->data();
    self.supplied_ += chunk->size();
    if (!chunk->empty()) self.last_chunk_ = *chunk;
    return std::ssize(*chunk);
  };
  if (format_ == "tar") {
    archive_read_support_format_tar(reader);
    return archive_read_open(reader, this, nullptr, supply, nullptr);
  }
  if (format_ == "bzip2") archive_read_support_filter_bzip2(reader);
  if (format_ == "xz") archive_read_support_filter_xz(reader);
  if (format_ == "zstd") archive_read_support_filter_zstd(reader);
  archive_read_support_format_raw(reader);
  archive_read_support_format_empty(reader);
  const int result = archive_read_open(reader, this, nullptr, supply, nullptr);
  if (result != ARCHIVE_OK) return result;
  return archive_filter_code(reader, 0) == ARCHIVE_FILTER_NONE ? ARCHIVE_FATAL : ARCHIVE_OK;
}

absl::StatusOr<std::optional<Member>> Unpacker::NextEntry() {
  // libarchive converts names to the thread's locale, and loses those that it cannot convert.
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const absl::Cleanup restore = [before = uselocale(utf8)] { uselocale(before); };
  if (!archive_ && Open() != ARCHIVE_OK) return Failure();
  archive_entry* entry = nullptr;
  const int result = archive_read_next_header(archive_.get(), &entry);
  in_entry_ = result == ARCHIVE_OK || result == ARCHIVE_WARN;
  if (result == ARCHIVE_EOF && input_status_.ok()) return std::nullopt;
  if (!in_entry_) return Failure();
  const char* name = archive_entry_pathname(entry);
  return Member{.name = name != nullptr ? name : fmt::format("entry {}", entries_ + 1),
                .size = static_cast<uint64_t>(std::max<int64_t>(archive_entry_size(entry), 0)),
                .index = entries_++,
                .is_file = archive_entry_filetype(entry) == AE_IFREG};
}

absl::StatusOr<std::string_view> Unpacker::Read() {
  if (!archive_) TWOHOP_TRY(NextEntry().status());
  if (!in_entry_) return std::string_view();
  const la_ssize_t size = archive_read_data(archive_.get(), buffer_.data(), kChunkBytes);
  if (size < 0 || !input_status_.ok()) return Failure();
  in_entry_ = size > 0;
  // libarchive takes a later stream whose start is damaged for the end of the data.
  if (!in_entry_ && format_ != "tar" && format_ != "zip") {
    const size_t left = supplied_ - archive_filter_bytes(archive_.get(), -1);
    if (left > last_chunk_.size() ||
        last_chunk_.find_first_not_of('\0', last_chunk_.size() - left) != std::string::npos) {
      return DamagedData(format_);
    }
  }
  return std::string_view(buffer_.data(), size);
}

absl::Status Unpacker::Failure() const {
  if (!input_status_.ok()) return input_status_;
  // Such as that a member is encrypted, or is packed by an unusual method.
  const char* cause = archive_error_string(archive_.get());
  return cause != nullptr ? InContext(cause, DamagedData(format_)) : DamagedData(format_);
}

}  // namespace twohop
