#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <gmock/gmock.h>

#include "client/reader/edge_reader.h"

namespace twohop {

using IdPairs = std::vector<std::pair<std::string, std::string>>;

// All that one call of ReadEdges gave.
struct Reading {
  absl::StatusOr<ReadSummary> summary;
  IdPairs edges;
  // Of each entry of `edges`: "" for a plain insertion, else "delete", "delete_vertex" or the time
  // in microseconds.
  std::vector<std::string> details;
  std::string notices;  // One a line.
};

std::ostream& operator<<(std::ostream& out, const Reading& reading);

class RecordingSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view source, std::string_view target) override;
  absl::Status OnChange(const RowChange& change) override;
  absl::Status OnWait() override { return absl::OkStatus(); }
  void OnNotice(std::string_view notice) override { reading_.notices.append(notice) += '\n'; }
  void OnProgress(uint64_t /*done*/, uint64_t /*total*/) override {}

  Reading Read(const std::string& path, const ReadOptions& options = {});

 private:
  Reading reading_;
};

// Checks and then reads `bytes` from a file named "edges", as the command line does.
Reading ReadBytes(std::string_view bytes, const ReadOptions& options = {});

// Reads `bytes`, at most 1 MiB, from a pipe, which cannot be read twice.
Reading ReadPiped(std::string_view bytes, const ReadOptions& options = {});

inline ReadOptions WithColumns(std::string source, std::string target) {
  return {.columns = {{std::move(source), std::move(target)}}};
}

// Whether the reading succeeded with `edges`, and with a notice that contains `notice` if given.
testing::AssertionResult Gives(const Reading& reading, const IdPairs& edges,
                               std::string_view notice = {});

// Whether the reading succeeded with `edges` and no notice at all.
testing::AssertionResult GivesQuietly(const Reading& reading, const IdPairs& edges);

// Whether the reading failed with an InvalidArgument that contains `text`.
testing::AssertionResult Refuses(const Reading& reading, const std::string& text);

// `text` compressed in `format`: "gzip", "bzip2", "xz" or "zstd".
std::string Compressed(const char* format, std::string_view text);

// An archive in `format`, "zip" or "ustar", of these names and contents.
std::string Archived(const char* format, const IdPairs& members);

// `sheets` has each one's name and the XML of its rows. Styles 1 and 3 are dates, 2 is an amount,
// and 4 a time of day.
std::string Workbook(const IdPairs& sheets);

// A workbook with the cells of `csv`, which has no quotes.
std::string Sheet(const std::string& csv);

// `text` as UTF-16, with a byte-order mark only if it starts with one.
std::string Utf16(std::u16string_view text, bool big_endian = false);

std::string Repeated(std::string_view text, size_t times);

}  // namespace twohop
