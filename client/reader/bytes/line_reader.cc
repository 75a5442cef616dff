#include "client/reader/bytes/line_reader.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"

namespace twohop {

LineReader::LineReader(const std::string& path, InputEvents events, std::string_view member,
                       std::string_view encoding)
    : name_(FileName(path)), events_(std::move(events)) {
  // Recording a failure of on_wait here lets status() return it without the file's name added.
  events_.on_wait = [this, on_wait = std::move(events_.on_wait)] {
    status_.Update(on_wait());
    return status_;
  };
  absl::StatusOr<TextSource> text = OpenText(path, member, encoding, events_);
  status_.Update(InContext(name_, text.status()));
  if (text.ok()) source_ = *std::move(text);
}

std::string_view LineReader::Head() {
  if (!status_.ok()) return {};
  return source_.bytes->Peek([](std::string_view head) {
    const size_t start = head.find_first_not_of(" \t\r\n");
    return head.size() > kMaxLineBytes ||
           head.find_first_of("\r\n", start) != std::string_view::npos;
  });
}

std::string_view LineReader::NextBytes() {
  count_ += std::ranges::count(chunk_, '\n');
  chunk_ = {};
  Refill();
  return chunk_;
}

inline size_t LineReader::FindBreak() {
  if (next_lf_ < position_) next_lf_ = chunk_.find('\n', position_);
  if (next_cr_ < position_) next_cr_ = chunk_.find('\r', position_);
  return std::min(next_lf_, next_cr_);
}

// A CR ends its line at once, because on a pipe the next byte may be long in coming. If that byte
// is an LF, this drops it.
inline void LineReader::SkipLineFeed() {
  if (last_break_ == "\r" && partial_.empty() && chunk_.substr(position_).starts_with('\n')) {
    last_break_ = "\r\n";
    ++position_;
  }
}

inline void LineReader::Yield(std::string_view text, Line& line) {
  line = {text, ++count_, last_break_};
  if (position_ < chunk_.size()) {
    last_break_ = std::string_view(chunk_[position_++] == '\n' ? "\n" : "\r", 1);
  }
}

bool LineReader::Next(Line& line) {
  if (!unread_.empty()) return NextUnread(line);
  SkipLineFeed();
  const size_t end = FindBreak();
  if (end == std::string_view::npos) return NextAcrossChunks(line);
  const size_t start = std::exchange(position_, end);
  Yield({chunk_.data() + start, end - start}, line);
  return chunk_is_ascii_ || CheckText(line);
}

bool LineReader::NextUnread(Line& line) {
  SavedLine& saved = unread_.front();
  held_ = std::move(saved.text);
  line = {held_, saved.number, saved.break_before};
  unread_.pop_front();
  return true;
}

bool LineReader::NextAcrossChunks(Line& line) {
  for (;;) {
    const size_t end = std::min(FindBreak(), chunk_.size());
    partial_ += chunk_.substr(position_, end - position_);
    position_ = end;
    if (partial_.size() > kMaxLineBytes) {
      return Fail(ErrorAt(name_, count_ + 1,
                          "the line is longer than 1 MiB; expected text with one record a line"));
    }
    if (end < chunk_.size()) break;
    if (!Refill()) {
      if (!ended_ || partial_.empty()) return false;
      break;
    }
    SkipLineFeed();
  }
  held_ = std::exchange(partial_, {});
  Yield(held_, line);
  return CheckText(line);
}

bool LineReader::Refill() {
  if (ended_ || !status_.ok()) return false;
  if (workbook() != nullptr)
    return Fail(absl::InvalidArgumentError(name_ + ": this is a workbook; save it as CSV"));
  if (deadline_ && !source_.bytes->Await(*deadline_)) return false;
  const absl::StatusOr<std::string_view> chunk = source_.bytes->Read();
  if (!chunk.ok())
    status_.Update(InContext(fmt::format("{}:{}", name_, count_ + 1), chunk.status()));
  chunk_ = chunk.value_or(std::string_view());
  chunk_is_ascii_ = IsAscii(chunk_);
  position_ = 0;
  next_lf_ = chunk_.find('\n');
  next_cr_ = chunk_.find('\r');
  ended_ = chunk.ok() && chunk_.empty();
  return !chunk_.empty();
}

// A comment may be in any encoding, but "#café,#thé" may be an edge.
bool LineReader::CheckText(Line& line) {
  if (IsUtf8(line.text)) return true;
  const bool is_comment = line.text.starts_with('%') || line.text.starts_with("# ");
  line.text = "# ";
  if (is_comment) return true;
  const absl::Status status =
      events_.on_bad_text ? events_.on_bad_text(line.number) : NotUtf8(name_, line.number);
  return status.ok() || Fail(status);
}

bool LineReader::Fail(const absl::Status& status) {
  status_.Update(status);
  position_ = chunk_.size();
  next_lf_ = next_cr_ = std::string_view::npos;
  return false;
}

std::string_view LineReader::Buffered() {
  if (!unread_.empty()) return {};
  SkipLineFeed();
  return chunk_.substr(position_);
}

void LineReader::Skip(size_t bytes, uint64_t lines) {
  position_ += bytes;
  count_ += lines;
  if (lines > 0) last_break_ = chunk_.substr(0, position_).ends_with("\r\n") ? "\r\n" : "\n";
}

void LineReader::Unread(std::vector<SavedLine> lines) {
  unread_.insert(unread_.begin(), std::make_move_iterator(lines.begin()),
                 std::make_move_iterator(lines.end()));
}

std::string LineReader::Describe() const {
  return workbook() ? "" : source_.layers + (has_encoding() ? source_.encoding : "UTF-8") + ", ";
}

}  // namespace twohop
