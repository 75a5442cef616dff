// Reads arbitrary bytes as an edge file, under options taken from the first byte, and checks the
// reader's contract. The second byte may put them inside a form, such as GraphML or a workbook,
// that mutation would seldom reach. Then uses the same bytes as ids, which must survive being
// written and read.

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <archive.h>
#include <archive_entry.h>
#include <utf8.h>

#include "client/cli/output/csv_field.h"
#include "client/reader/edge_reader.h"
#include "client/reader/id_lists.h"
#include "tests/fuzz/fuzzing.h"

namespace twohop {
namespace {

using Edges = std::vector<std::pair<std::string, std::string>>;

constexpr size_t kMaxMessageBytes = 1200;

bool IsValidId(std::string_view id) {
  return !id.empty() && id.size() <= 1024 && utf8::is_valid(id.begin(), id.end());
}

struct CheckingSink final : EdgeSink {
  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    Require(IsValidId(source) && IsValidId(target), "ids are 1 to 1,024 bytes of UTF-8");
    edges.emplace_back(source, target);
    // A few compressed bytes can hold more edges than fit in memory.
    return edges.size() < 10'000 ? absl::OkStatus() : absl::InvalidArgumentError("enough");
  }
  absl::Status OnChange(const RowChange& change) override {
    Require(change.time.has_value() == (change.kind == ChangeKind::kInsert),
            "a change either deletes or has a time");
    return OnEdge(change.source, change.target);
  }
  absl::Status OnWait() override { return absl::OkStatus(); }
  void OnNotice(std::string_view notice) override {
    Require(notice.size() <= kMaxMessageBytes, "notices are short");
    named_missing_id = named_missing_id || notice.ends_with(" id is empty");
  }
  void OnProgress(uint64_t done, uint64_t total) override {
    Require(done <= total, "progress stays within the file");
  }

  Edges edges;
  bool named_missing_id = false;
};

// The edges in `bytes`, up to the first error.
Edges ReadAndCheck(std::string_view bytes, const ReadOptions& options) {
  const int fd = memfd_create("edges", MFD_CLOEXEC);
  Require(write(fd, bytes.data(), bytes.size()) == std::ssize(bytes), "the input is written");
  CheckingSink sink;
  const std::string path = "/dev/fd/" + std::to_string(fd);
  const auto summary = ReadEdges(path, options, sink);
  if (options.directed) {
    size_t ids = 0;
    ReadIdList(path, "", options.skip_bad_lines ? 2 : 1, [&](const std::string& id) {
      Require(IsValidId(id), "listed ids are 1 to 1,024 bytes of UTF-8");
      return ++ids < 10'000 ? absl::OkStatus() : absl::CancelledError();
    }).IgnoreError();
  }
  close(fd);
  if (summary.ok()) {
    Require(summary->edges == sink.edges.size(), "the summary counts the edges that were sent");
    Require(options.skip_bad_lines || summary->bad_lines == 0 || sink.named_missing_id,
            "only a row with a missing id is skipped unasked, and it is named");
  } else {
    Require(absl::IsInvalidArgument(summary.status()), "bad content is an invalid argument");
    Require(summary.status().message().size() <= kMaxMessageBytes, "errors are short");
  }
  return std::move(sink.edges);
}

ReadOptions OptionsFrom(uint8_t bits) {
  ReadOptions options = {.skip_bad_lines = (bits & 1) != 0, .directed = (bits & 2) != 0};
  if ((bits & 4) != 0) options.header = (bits & 8) != 0;
  if ((bits & 16) != 0) options.columns = {(bits & 32) != 0 ? "a" : "3", "1"};
  if ((bits & 64) != 0) options.prefixes = {"s:", "t:"};
  if ((bits & 128) != 0) options.time_use = TimeUse::kWindow;
  return options;
}

std::string ArchiveOf(const char* format, const Edges& members) {
  std::string bytes;
  archive* writer = archive_write_new();
  archive_write_set_format_by_name(writer, format);
  archive_write_set_bytes_in_last_block(writer, 1);
  const auto append = [](archive*, void* out, const void* data, size_t size) -> la_ssize_t {
    static_cast<std::string*>(out)->append(static_cast<const char*>(data), size);
    return static_cast<la_ssize_t>(size);
  };
  archive_write_open(writer, &bytes, nullptr, append, nullptr);
  for (const auto& [name, content] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, std::ssize(content));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes;
}

// In each of these, the bytes take the place of the '@'.
constexpr auto kFrames = std::to_array<std::string_view>({
    R"(<graphml><key id="k" attr.name="time"/><graph><edge source="a" target="b">@</edge></graph></graphml>)",
    R"(<graphml><graph><edge source="a" target="b"><data key="t">@</data></edge></graph></graphml>)",
    R"(<gexf><graph><edges><edge source="a" target="b" @/></edges></graph></gexf>)",
    R"(graph [ node [ id 1 label "@" ] edge [ source 1 target 2 ] ])",
    "graph [ edge [ source 1 target 2 ] @ ]",
    R"({"nodes": [{"name": "a"}, {@}], "links": [{"source": 0, "target": 1}]})",
    R"([{"source": 0, "target": 1, "op": "d"}, @])",
    "{\"source\": 0, \"target\": 1, \"action\": \"delete\"}\n{@}",
    "user,item,action,time\n@",
    "p edge 3 1\ne @",
    "1::2::@",
});

std::string WorkbookWith(const std::string& cell) {
  return ArchiveOf(
      "zip",
      {{"xl/workbook.xml", R"(<w><sheets><sheet name="s" id="1"/></sheets></w>)"},
       {"xl/_rels/workbook.xml.rels", R"(<r><Relationship Id="1" Target="s.xml"/></r>)"},
       {"xl/styles.xml", R"(<s><cellXfs><xf numFmtId="14"/></cellXfs></s>)"},
       {"xl/sharedStrings.xml", "<s><si><t>a</t></si></s>"},
       {"xl/s.xml", R"(<s><row><c t="s"><v>0</v></c><c s="0"><v>)" + cell + "</v></c></row></s>"}});
}

void ReadInsideAForm(uint8_t choice, const std::string& bytes, ReadOptions options) {
  if (choice < kFrames.size()) {
    std::string text(kFrames[choice]);
    ReadAndCheck(text.replace(text.find('@'), 1, bytes), options);
    return;
  }
  std::string file = bytes;
  switch (choice - kFrames.size()) {
    case 0:
      options.form = RowForm::kMetis;
      break;
    case 1:
      options.form = RowForm::kAdjacency;
      break;
    case 2:
      file = ArchiveOf("zip", {{"README", "x"}, {"a", bytes}});
      break;
    case 3:
      file = ArchiveOf("ustar", {{bytes.substr(0, 9), "1 2"}, {"a", bytes}});
      break;
    case 4:
      file = WorkbookWith(bytes);
      break;
    case 5:  // An archive with some of its own bytes replaced.
      file = WorkbookWith("1");
      for (size_t i = 0; i + 2 < bytes.size(); i += 3) {
        file[(static_cast<uint8_t>(bytes[i]) << 8 | static_cast<uint8_t>(bytes[i + 1])) %
             file.size()] = bytes[i + 2];
      }
      break;
    case 6:
      options.tag = "bad";
      break;
    case 7:
      options.tag = "";
      break;
    default:
      break;
  }
  ReadAndCheck(file, options);
}

// Cuts `bytes` into ids at each 0xFF, which UTF-8 never holds, and joins them in a path.
void CheckRoundTrip(std::string_view bytes) {
  Edges edges;
  std::string csv(kCsvHeader);
  std::string_view previous = "source";
  for (size_t start = 0; start < bytes.size() && edges.size() < 1000;) {
    const std::string_view id = bytes.substr(start, bytes.find('\xFF', start) - start);
    start += id.size() + 1;
    if (!IsValidId(id)) continue;
    AppendCsvField(previous, csv);
    csv += ',';
    AppendCsvField(id, csv);
    csv += '\n';
    edges.emplace_back(std::exchange(previous, id), id);
  }
  Require(ReadAndCheck(csv, {}) == edges, "written edges are read back exactly");
}

}  // namespace
}  // namespace twohop

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 2) return 0;
  const std::string bytes(reinterpret_cast<const char*>(data) + 2, size - 2);
  twohop::ReadInsideAForm(data[1] % 32, bytes, twohop::OptionsFrom(data[0]));
  twohop::CheckRoundTrip(bytes);
  return 0;
}
