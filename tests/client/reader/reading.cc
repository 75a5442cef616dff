#include "tests/client/reader/reading.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>

#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <archive.h>
#include <archive_entry.h>

#include "common/numbers.h"
#include "tests/support/files.h"
#include "tests/support/status_matchers.h"

namespace twohop {

std::ostream& operator<<(std::ostream& out, const Reading& reading) {
  return out << reading.summary.status() << ", edges " << testing::PrintToString(reading.edges)
             << ", notices: " << reading.notices;
}

absl::Status RecordingSink::OnEdge(std::string_view source, std::string_view target) {
  reading_.edges.emplace_back(source, target);
  reading_.details.emplace_back();
  return absl::OkStatus();
}

absl::Status RecordingSink::OnChange(const RowChange& change) {
  reading_.edges.emplace_back(change.source, change.target);
  const char* kind = change.kind == ChangeKind::kDelete ? "delete" : "delete_vertex";
  reading_.details.push_back(change.time ? std::to_string(*change.time) : kind);
  return absl::OkStatus();
}

Reading RecordingSink::Read(const std::string& path, const ReadOptions& options) {
  reading_.summary = ReadEdges(path, options, *this);
  return std::exchange(reading_, Reading());
}

Reading ReadBytes(std::string_view bytes, const ReadOptions& options) {
  const TempDir dir;
  const std::string path = dir.Write("edges", bytes);
  const absl::Status checked = CheckEdgeFiles({&path, 1}, options).status();
  return checked.ok() ? RecordingSink().Read(path, options) : Reading{checked};
}

Reading ReadPiped(std::string_view bytes, const ReadOptions& options) {
  std::array<int, 2> fds = {};
  EXPECT_EQ(pipe2(fds.data(), O_CLOEXEC), 0);
  if (bytes.size() > 4096) fcntl(fds[1], F_SETPIPE_SZ, bytes.size());
  EXPECT_EQ(write(fds[1], bytes.data(), bytes.size()), std::ssize(bytes));
  close(fds[1]);
  Reading reading = RecordingSink().Read("/dev/fd/" + std::to_string(fds[0]), options);
  close(fds[0]);
  return reading;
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

std::string Archived(const char* format, const IdPairs& members) {
  std::string bytes;
  archive* writer = archive_write_new();
  EXPECT_EQ(archive_write_set_format_by_name(writer, format), ARCHIVE_OK);
  archive_write_set_bytes_in_last_block(writer, 1);
  const auto append = [](archive*, void* out, const void* data, size_t size) -> la_ssize_t {
    static_cast<std::string*>(out)->append(static_cast<const char*>(data), size);
    return static_cast<la_ssize_t>(size);
  };
  archive_write_open(writer, &bytes, nullptr, append, nullptr);
  for (const auto& [name, content] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, name.ends_with('/') ? AE_IFDIR : AE_IFREG);
    archive_entry_set_size(entry, std::ssize(content));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  EXPECT_EQ(archive_write_free(writer), ARCHIVE_OK);
  return bytes;
}

std::string Workbook(const IdPairs& sheets) {
  IdPairs parts;
  std::string list;
  std::string paths;
  for (const auto& [name, rows] : sheets) {
    list.append("<sheet name='").append(name).append("' r:id='").append(name).append("'/>");
    paths.append("<Relationship Id='").append(name).append("' Target='").append(name).append("'/>");
    parts.emplace_back("xl/" + name, "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
  }
  parts.insert(
      parts.end(),
      {{"xl/workbook.xml", "<workbook><sheets>" + list + "</sheets></workbook>"},
       {"xl/_rels/workbook.xml.rels", "<Relationships>" + paths + "</Relationships>"},
       {"xl/styles.xml", R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yy"/>
                   <numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/></numFmts><cellXfs>
                   <xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/>
                   <xf numFmtId="31"/><xf numFmtId="21"/></cellXfs></styleSheet>)"},
       {"xl/sharedStrings.xml", R"(<sst><si><t>from</t></si><si><t>to</t></si><si><r><t>Lee, </t>
                   </r><r><t>"A"</t></r><rPh><t>x</t></rPh></si></sst>)"}});
  return Archived("zip", parts);
}

std::string Sheet(const std::string& csv) {
  std::string rows;
  for (const absl::string_view line : absl::StrSplit(csv, '\n')) {
    rows += "<row>";
    for (const absl::string_view cell : absl::StrSplit(line, ',')) {
      const bool is_number = ParseReal(std::string(cell)).has_value();
      absl::StrAppend(&rows, is_number ? "<c><v>" : "<c t='str'><v>", cell, "</v></c>");
    }
    rows += "</row>";
  }
  return Workbook({{"Sheet1", rows}});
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
