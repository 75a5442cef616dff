#include "client/reader/documents/json_record.h"

#include <utility>

#include "client/reader/documents/json_parser.h"

namespace twohop {
namespace {

// The fast path, for the usual record: nothing nested, no escapes and no exponents. It gives up on
// anything else, valid or not, and leaves that to the library.
class FlatRecordScanner {
 public:
  explicit FlatRecordScanner(std::string_view text) : text_(text) {}

  bool Scan(uint64_t line, Record& record) {
    record.Start(line, Take('['));
    if (!record.is_array && !Take('{')) return false;
    do {
      std::string_view key;
      if (!record.is_array && !(TakeString(key) && Take(':'))) return false;
      if (!TakeValue(key, record)) return false;
    } while (Take(','));
    return Take(record.is_array ? ']' : '}') && at_ == text_.size();
  }

 private:
  bool Is(char c) const { return at_ < text_.size() && text_[at_] == c; }
  bool Take(char c) {
    while (Is(' ')) ++at_;
    if (!Is(c)) return false;
    ++at_;
    return true;
  }
  bool TakeDigits() {
    const size_t start = at_;
    while (at_ < text_.size() && IsDigit(text_[at_])) ++at_;
    return at_ > start;
  }
  bool TakeWord(std::string_view word) {
    if (!text_.substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  bool TakeString(std::string_view& content) {
    if (!Take('"')) return false;
    for (size_t end = at_; end < text_.size(); ++end) {
      const auto c = static_cast<unsigned char>(text_[end]);
      if (c == '\\' || c < ' ') break;
      if (c != '"') continue;
      content = text_.substr(at_, end - at_);
      at_ = end + 1;
      return true;
    }
    at_ = text_.size();
    return false;
  }

  bool TakeValue(std::string_view key, Record& record) {
    std::string_view value;
    RecordField::Kind kind = RecordField::kText;
    if (!TakeString(value)) {
      const size_t start = at_;
      if (TakeWord("true") || TakeWord("false")) {
        kind = RecordField::kBoolean;
      } else if (TakeWord("null")) {
        kind = RecordField::kNull;
      } else {
        TakeWord("-");
        if (!(TakeWord("0") || TakeDigits()) || (TakeWord(".") && !TakeDigits())) return false;
      }
      if (kind != RecordField::kNull) value = text_.substr(start, at_ - start);
    }
    record.Add(key, value, kind);
    return true;
  }

  const std::string_view text_;
  size_t at_ = 0;
};

struct RecordBuilder final : JsonHandler {
  RecordBuilder(uint64_t first_line, Record& result) : line(first_line), record(result) {}

  absl::Status Scalar(std::string_view key, std::string_view text,
                      RecordField::Kind kind) override {
    if (depth == 1) record.Add(key, text, kind);
    return absl::OkStatus();
  }
  absl::Status Open(std::string_view key, bool is_array, uint64_t /*line*/) override {
    if (depth == 1) record.Add(key, "{}", RecordField::kNested);
    if (depth++ == 0) {
      record.Start(line, is_array);
      ++records;
    }
    return absl::OkStatus();
  }
  absl::Status Close() override {
    --depth;
    return absl::OkStatus();
  }

  uint64_t line;
  Record& record;
  size_t depth = 0;
  size_t records = 0;
};

}  // namespace

bool ParseJsonRecord(std::string_view text, uint64_t line, Record& record) {
  if (text.ends_with(',')) text.remove_suffix(1);
  if (FlatRecordScanner(text).Scan(line, record)) return true;
  RecordBuilder builder(line, record);
  const auto next = [&] { return std::exchange(text, {}); };
  return ParseJson("", next, builder).ok() && builder.records == 1;
}

}  // namespace twohop
