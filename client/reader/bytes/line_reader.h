#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/reader/bytes/text_source.h"

namespace twohop {

inline constexpr size_t kMaxLineBytes = size_t{1} << 20;

template <typename Text>
struct BasicLine {
  Text text;  // UTF-8, without its line end.
  uint64_t number = 0;
  std::string_view break_before;  // How the line above ended: LF, CRLF or CR.
};
using Line = BasicLine<std::string_view>;
using SavedLine = BasicLine<std::string>;

inline SavedLine Save(const Line& line) {
  return {std::string(line.text), line.number, line.break_before};
}

// Reads the lines of a file in bounded memory, however it is compressed and encoded.
class LineReader {
 public:
  // A failure to open `path` shows in status().
  LineReader(const std::string& path, InputEvents events, std::string_view member,
             std::string_view encoding);
  LineReader(const LineReader&) = delete;

  // Yields a line, valid until the next call, as soon as its end has arrived. False at the end of
  // the input, after a failure, or when the deadline has passed with no line to give.
  bool Next(Line& line);

  // These two are for documents such as XML, whose lines may be of any length. A caller uses
  // either NextBytes or Next, and calls Head before that.
  //
  // Returns the start of the text, to the end of its first line that is not blank, or over 1 MiB.
  std::string_view Head();
  // Returns the next bytes as they are, or none at the end or after a failure.
  std::string_view NextBytes();

  // Makes Next yield `lines` before any others.
  void Unread(std::vector<SavedLine> lines);

  // Returns the undecoded bytes that are buffered from the next line on, for a caller that scans
  // lines itself. That caller then tells Skip how many bytes and whole lines it consumed.
  std::string_view Buffered();
  void Skip(size_t bytes, uint64_t lines);
  // The number of the line before those in Buffered().
  uint64_t count() const { return count_; }

  void set_deadline(std::optional<ByteSource::Deadline> deadline) { deadline_ = deadline; }
  bool ended() const { return ended_; }
  const absl::Status& status() const { return status_; }
  const std::string& name() const { return name_; }
  const InputEvents& events() const { return events_; }
  // Whether the text is UTF-8 whatever it says of itself, since a mark or the user has spoken.
  bool has_encoding() const { return !source_.encoding.empty(); }
  // Null unless the file is a workbook, which has no lines.
  const Archive* workbook() const { return source_.workbook ? &*source_.workbook : nullptr; }

  // Describes the layers and the encoding, such as "gzip, UTF-8, ".
  std::string Describe() const;

 private:
  bool NextUnread(Line& line);
  bool NextAcrossChunks(Line& line);
  bool Refill();
  size_t FindBreak();
  void SkipLineFeed();
  void Yield(std::string_view text, Line& line);
  bool CheckText(Line& line);
  bool Fail(const absl::Status& status);

  const std::string name_;
  InputEvents events_;
  TextSource source_;
  absl::Status status_;
  std::optional<ByteSource::Deadline> deadline_;
  bool ended_ = false;

  std::string_view chunk_;
  bool chunk_is_ascii_ = true;
  size_t position_ = 0;
  // The next LF and CR in `chunk_`, or npos. Each is searched for again only once it is passed.
  size_t next_lf_ = std::string_view::npos;
  size_t next_cr_ = std::string_view::npos;

  std::string partial_;  // The start of a line that goes on in the next chunk.
  std::string held_;     // The last line yielded, if it does not lie in `chunk_`.
  std::deque<SavedLine> unread_;
  std::string_view last_break_;
  uint64_t count_ = 0;
};

}  // namespace twohop
