#include "client/reader/documents/json_parser.h"

#include <rapidjson/error/en.h>
#include <rapidjson/memorystream.h>
#include <rapidjson/reader.h>

#include <utility>

#include <fmt/core.h>

namespace twohop {
namespace {

constexpr unsigned kJsonFlags =
    rapidjson::kParseNumbersAsStringsFlag | rapidjson::kParseNanAndInfFlag |
    rapidjson::kParseTrailingCommasFlag | rapidjson::kParseStopWhenDoneFlag;
constexpr size_t kMaxJsonDepth = 256;
constexpr size_t kMaxJsonTokenBytes = size_t{16} << 20;

// Gives the library's events to Handler::Value(text, kind), Open(is_array) and Close().
template <typename Handler, typename KeyText>  // NOLINTNEXTLINE(bugprone-crtp-*)
struct JsonEvents : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, Handler> {
  bool Null() { return handler().Value("", RecordField::kNull); }
  bool Bool(bool value) { return handler().Value(value ? "true" : "false", RecordField::kBoolean); }
  bool RawNumber(const char* text, size_t size, bool /*copy*/) {
    const std::string_view number(text, size);
    if (number.empty() || !IsDigit(number.back())) return Null();
    return handler().Value(WithoutZeroFraction(number), RecordField::kText);
  }
  bool String(const char* text, size_t size, bool /*copy*/) {
    return IsText({text, size}) && handler().Value({text, size}, RecordField::kText);
  }
  bool Key(const char* text, size_t size, bool /*copy*/) {
    return IsText(key = std::string_view(text, size));
  }
  bool StartObject() { return ++depth <= kMaxJsonDepth && handler().Open(/*is_array=*/false); }
  bool StartArray() { return ++depth <= kMaxJsonDepth && handler().Open(/*is_array=*/true); }
  bool EndObject(size_t /*size*/) { return --depth < kMaxJsonDepth && handler().Close(); }
  bool EndArray(size_t size) { return EndObject(size); }

  bool IsText(std::string_view text) { return is_utf8 = IsUtf8(text); }
  Handler& handler() { return static_cast<Handler&>(*this); }

  KeyText key;  // The last one, even in an array.
  size_t depth = 0;
  bool is_utf8 = true;
};

struct RecordBuilder : JsonEvents<RecordBuilder, std::string_view> {
  bool Value(std::string_view text, RecordField::Kind kind) const {
    if (depth == 1) record->Add(key, text, kind);
    return depth > 0;
  }
  bool Open(bool is_array) const {
    if (depth == 1) record->is_array = is_array;
    if (depth == 2) record->Add(key, "{}", RecordField::kNested);
    return true;
  }
  static bool Close() { return true; }

  Record* record = nullptr;
};

// The file as the library reads it. It ends early within a string that is too long.
struct JsonStream : rapidjson::MemoryStream {
  explicit JsonStream(LineReader& lines) : MemoryStream(nullptr, 0), file(lines) {}

  char Peek() {
    if (src_ == end_ && token_bytes <= kMaxJsonTokenBytes) {
      const std::string_view chunk = file.NextBytes();
      src_ = chunk.data();
      end_ = src_ + chunk.size();
      token_bytes += chunk.size();
    }
    return MemoryStream::Peek();
  }
  char Take() {  // NOLINT(bugprone-derived-method-shadowing-base-method): a template calls it.
    if (Peek() == '\n') ++line;
    return MemoryStream::Take();
  }
  static size_t Tell() { return 0; }
  bool ended() { return Peek() == '\0' && src_ == end_; }

  LineReader& file;
  uint64_t line = 1;
  size_t token_bytes = 0;
};

struct DocumentEvents : JsonEvents<DocumentEvents, std::string> {
  bool Value(std::string_view text, RecordField::Kind kind) {
    return depth > 0 && Keep(target->Scalar(key, text, kind));
  }
  bool Open(bool is_array) { return Keep(target->Open(key, is_array, stream->line)); }
  bool Close() { return Keep(target->Close()); }
  bool Keep(absl::Status result) {
    key.clear();
    stream->token_bytes = 0;
    status = std::move(result);
    return status.ok();
  }

  JsonStream* stream = nullptr;
  JsonHandler* target = nullptr;
  absl::Status status;
};

}  // namespace

absl::Status ParseJson(LineReader& file, JsonHandler& handler) {
  JsonStream stream(file);
  DocumentEvents events;
  events.stream = &stream;
  events.target = &handler;
  rapidjson::Reader reader;
  do {
    rapidjson::SkipWhitespace(stream);
    if (stream.ended() && stream.token_bytes <= kMaxJsonTokenBytes) return absl::OkStatus();
  } while (reader.Parse<kJsonFlags>(stream, events));
  TWOHOP_TRY(events.status);
  if (!events.is_utf8) return NotUtf8(file.name(), stream.line);
  const auto error = [&](std::string_view cause) {
    return ErrorAt(file.name(), stream.line, cause);
  };
  if (events.depth > kMaxJsonDepth) return error("values are nested over 256 deep");
  if (stream.token_bytes > kMaxJsonTokenBytes) return error("a value is longer than 16 MiB");
  if (stream.ended()) return error("the JSON is cut short");
  return error(
      fmt::format("the JSON is damaged: {}", GetParseError_En(reader.GetParseErrorCode())));
}

bool ParseJsonRecord(std::string_view text, uint64_t line, Record& record) {
  // The library is fastest where it may write over its input.
  thread_local std::string copy;
  if (text.ends_with(',')) text.remove_suffix(1);
  record.Start(line);
  RecordBuilder builder;
  builder.record = &record;
  rapidjson::InsituStringStream stream(copy.assign(text).data());
  return rapidjson::Reader().Parse < kJsonFlags | rapidjson::kParseInsituFlag > (stream, builder) &&
         TrimPadding(text.substr(stream.Tell())).empty();
}

}  // namespace twohop
