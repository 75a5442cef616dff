#include "client/reader/documents/json_parser.h"

#include <iterator>
#include <optional>
#include <utility>

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace twohop {
namespace {

constexpr size_t kMaxJsonDepth = 256;
// The library holds all that it has read since the start of the last string or number.
constexpr size_t kMaxJsonTokenBytes = size_t{16} << 20;

// The bytes that the library reads: the input, with what it would refuse repaired.
class JsonInput {
 public:
  static constexpr int kEnd = -1;

  explicit JsonInput(absl::FunctionRef<std::string_view()> next) : next_(next) {}

  int Peek() {
    if (!ahead_) ahead_ = ++token_bytes > kMaxJsonTokenBytes ? kEnd : Repaired();
    return *ahead_;
  }
  void Pop() { ahead_.reset(); }

  uint64_t line = 1;
  size_t token_bytes = 0;

 private:
  int PeekRaw() {
    if (chunk_.empty() && !ended_) ended_ = (chunk_ = next_()).empty();
    return chunk_.empty() ? kEnd : static_cast<unsigned char>(chunk_[0]);
  }
  int TakeRaw() {
    const int c = PeekRaw();
    if (c != kEnd) chunk_.remove_prefix(1);
    if (c == '\n') ++line;
    return c;
  }
  bool TakeWord(std::string_view word) {
    return std::ranges::all_of(word, [&](char c) { return TakeRaw() == c; });
  }

  int Repaired() {
    if (*pending_ != '\0') return *pending_++;
    const int c = TakeRaw();
    if (c == '\0') return '\1';  // The library would take a NUL for the end of the text.
    if (std::exchange(escaped_, false)) return c;
    if (c == '"') in_string_ = !in_string_;
    if (in_string_) {
      escaped_ = c == '\\';
      return c;
    }
    if (c == ',') {
      while (PeekRaw() != kEnd && absl::ascii_isspace(static_cast<unsigned char>(PeekRaw())))
        TakeRaw();
      return PeekRaw() == ']' || PeekRaw() == '}' ? ' ' : c;
    }
    if (c != 'N' && c != 'I' && (c != '-' || PeekRaw() != 'I')) return c;
    pending_ = "ull";
    return TakeWord(c == 'N' ? "aN" : &"Infinity"[c == 'I' ? 1 : 0]) ? 'n' : '?';
  }

  absl::FunctionRef<std::string_view()> next_;
  std::string_view chunk_;
  std::optional<int> ahead_;
  const char* pending_ = "";
  bool ended_ = false;
  bool in_string_ = false;
  bool escaped_ = false;
};

// Every iterator but the one at the end, whose `input` is null, stands at the input's next byte.
struct JsonIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  char operator*() const { return static_cast<char>(input->Peek()); }
  JsonIterator& operator++() {
    input->Pop();
    return *this;
  }
  bool operator==(const JsonIterator& /*end*/) const { return input->Peek() == JsonInput::kEnd; }

  JsonInput* input = nullptr;
};

// The library's SAX interface, unlike its document, keeps the spelling of a number such as 7.0.
class JsonEvents final : public nlohmann::json::json_sax_t {
 public:
  JsonEvents(std::string_view name, JsonInput& input, JsonHandler& handler)
      : name_(name), input_(input), handler_(handler) {}

  const absl::Status& status() const { return status_; }

  bool null() override { return Scalar("", RecordField::kNull); }
  bool boolean(bool value) override {
    return Scalar(value ? "true" : "false", RecordField::kBoolean);
  }
  bool binary(binary_t& /*value*/) override { return null(); }
  bool string(string_t& value) override { return Scalar(value); }
  bool number_unsigned(number_unsigned_t value) override { return Scalar(std::to_string(value)); }
  // Called only for numbers with a minus sign.
  bool number_integer(number_integer_t value) override {
    return Scalar(value == 0 ? "-0" : std::to_string(value));
  }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    return Scalar(text);
  }

  bool key(string_t& name) override {
    key_ = name;
    input_.token_bytes = 0;
    return true;
  }
  bool start_object(size_t /*size*/) override { return Open(/*is_array=*/false); }
  bool start_array(size_t /*size*/) override { return Open(/*is_array=*/true); }
  bool end_object() override {
    --depth_;
    return Keep(handler_.Close());
  }
  bool end_array() override { return end_object(); }

  bool parse_error(size_t /*position*/, const std::string& token,
                   const nlohmann::json::exception& error) override {
    if (input_.token_bytes > kMaxJsonTokenBytes) return Fail("a value is longer than 16 MiB");
    if (std::string_view(error.what()).find("ill-formed UTF-8") != std::string_view::npos) {
      return Fail("the JSON is not UTF-8; convert it, as with iconv");
    }
    if (input_.Peek() == JsonInput::kEnd) return Fail("the JSON is cut short");
    return Fail(fmt::format("the JSON is damaged at {}", Excerpt(token)));
  }
  bool Fail(std::string_view cause) { return Keep(ErrorAt(name_, input_.line, cause)); }

 private:
  bool Scalar(std::string_view text, RecordField::Kind kind = RecordField::kText) {
    if (kind == RecordField::kText) input_.token_bytes = 0;
    if (depth_ == 0) return Fail("expected a JSON object or array");
    return Keep(handler_.Scalar(key_, text, kind));
  }
  bool Open(bool is_array) {
    if (++depth_ > kMaxJsonDepth) return Fail("values are nested over 256 deep");
    return Keep(handler_.Open(key_, is_array, input_.line));
  }
  bool Keep(absl::Status status) {
    key_.clear();
    status_ = std::move(status);
    return status_.ok();
  }

  std::string_view name_;
  JsonInput& input_;
  JsonHandler& handler_;
  absl::Status status_;
  std::string key_;
  size_t depth_ = 0;
};

}  // namespace

absl::Status ParseJson(std::string_view name, absl::FunctionRef<std::string_view()> next,
                       JsonHandler& handler) {
  JsonInput input(next);
  JsonEvents events(name, input, handler);
  for (;;) {
    for (int c = input.Peek(); c == ' ' || c == '\n' || c == '\r' || c == '\t'; c = input.Peek()) {
      input.token_bytes = 0;
      input.Pop();
    }
    if (input.Peek() == JsonInput::kEnd && input.token_bytes <= kMaxJsonTokenBytes) {
      return absl::OkStatus();
    }
    nlohmann::json::sax_parse(JsonIterator{&input}, JsonIterator(), &events,
                              nlohmann::json::input_format_t::json, /*strict=*/false);
    TWOHOP_TRY(events.status());
  }
}

}  // namespace twohop
