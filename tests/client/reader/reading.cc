#include "tests/client/reader/reading.h"

#include <archive.h>
#include <archive_entry.h>

#include "tests/support/files.h"
#include "tests/support/status_matchers.h"

namespace twohop {

std::ostream& operator<<(std::ostream& out, const Reading& reading) {
  return out << reading.summary.status() << ", edges " << testing::PrintToString(reading.edges)
             << ", notices: " << reading.notices;
}

absl::Status RecordingSink::OnEdge(std::string_view source, std::string_view target) {
  reading_.edges.emplace_back(source, target);
  return absl::OkStatus();
}

Reading RecordingSink::Read(const std::string& path, const ReadOptions& options) {
  reading_.summary = ReadEdges(path, options, *this);
  return std::exchange(reading_, Reading());
}

Reading ReadBytes(std::string_view bytes, const ReadOptions& options) {
  const TempDir dir;
  return RecordingSink().Read(dir.Write("edges", bytes), options);
}

testing::AssertionResult Gives(const Reading& reading, const IdPairs& edges,
                               std::string_view notice) {
  const bool as_expected = reading.summary.ok() && reading.edges == edges &&
                           reading.summary->edges == edges.size() &&
                           reading.notices.find(notice) != std::string::npos;
  return as_expected ? testing::AssertionSuccess() : testing::AssertionFailure() << reading;
}

testing::AssertionResult GivesQuietly(const Reading& reading, const IdPairs& edges) {
  return reading.notices.empty() ? Gives(reading, edges) : testing::AssertionFailure() << reading;
}

testing::AssertionResult Refuses(const Reading& reading, const std::string& text) {
  return Fails(reading.summary, absl::StatusCode::kInvalidArgument, text);
}

std::string Compressed(const char* format, std::string_view text) {
  std::string bytes(2 * text.size() + 1024, '\0');
  size_t size = 0;
  archive* writer = archive_write_new();
  archive_entry* entry = archive_entry_new();
  archive_entry_set_filetype(entry, AE_IFREG);
  EXPECT_EQ(archive_write_add_filter_by_name(writer, format), ARCHIVE_OK);
  archive_write_set_format_raw(writer);
  archive_write_set_bytes_in_last_block(writer, 1);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &size);
  archive_write_header(writer, entry);
  archive_write_data(writer, text.data(), text.size());
  EXPECT_EQ(archive_write_free(writer), ARCHIVE_OK);
  archive_entry_free(entry);
  bytes.resize(size);
  return bytes;
}

std::string Utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::string Repeated(std::string_view text, size_t times) {
  std::string result;
  for (size_t i = 0; i < times; ++i) result += text;
  return result;
}

}  // namespace twohop
