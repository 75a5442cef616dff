#include "client/reader/forms/json_record.h"

#include <utility>

#include <nlohmann/json.hpp>

namespace twohop {
namespace {

// The parser's SAX interface, unlike its document, keeps the spelling of a number such as 7.0.
class RecordBuilder final : public nlohmann::json::json_sax_t {
 public:
  JsonRecord Take() { return std::move(record_); }

  bool null() override { return Add(std::nullopt); }
  bool boolean(bool /*value*/) override { return Add(std::nullopt); }
  bool binary(binary_t& /*value*/) override { return Add(std::nullopt); }
  bool string(string_t& value) override { return Add(value); }
  bool number_unsigned(number_unsigned_t value) override { return Add(std::to_string(value)); }
  // Called only for numbers with a minus sign.
  bool number_integer(number_integer_t value) override {
    return Add(value == 0 ? "-0" : std::to_string(value));
  }
  bool number_float(number_float_t /*value*/, const string_t& text) override { return Add(text); }

  bool key(string_t& name) override {
    if (depth_ == 1) record_.keys.push_back(name);
    return true;
  }
  bool start_object(size_t /*size*/) override {
    Add(std::nullopt);
    ++depth_;
    return true;
  }
  bool start_array(size_t size) override {
    if (depth_ == 0) record_.is_array = true;
    return start_object(size);
  }
  bool end_object() override { return depth_-- > 0; }
  bool end_array() override { return end_object(); }

  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    return false;
  }

 private:
  bool Add(std::optional<std::string> value) {
    if (depth_ == 1) record_.values.push_back(std::move(value));
    return depth_ > 0;
  }

  JsonRecord record_;
  size_t depth_ = 0;
};

std::optional<JsonRecord> ParseStrictly(std::string_view text) {
  RecordBuilder builder;
  if (!nlohmann::json::sax_parse(text, &builder)) return std::nullopt;
  return builder.Take();
}

// Turns NaN and Infinity into null, and drops a comma after the last member.
std::string RepairJson(std::string_view text) {
  std::string result;
  bool in_string = false;
  while (!text.empty()) {
    std::string_view token = text.substr(0, in_string && text[0] == '\\' ? 2 : 1);
    std::string_view replacement = token;
    if (token == "\"") in_string = !in_string;
    for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
      if (in_string || !text.starts_with(word)) continue;
      token = word;
      replacement = "null";
    }
    text.remove_prefix(token.size());
    const bool trailing_comma =
        !in_string && token == "," && text.find_first_not_of(' ') == text.size() - 1;
    if (!trailing_comma) result += replacement;
  }
  return result;
}

}  // namespace

std::optional<JsonRecord> ParseJsonRecord(std::string_view text) {
  // The parser would take a NUL for the end of the text, and ignore what follows.
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  std::optional<JsonRecord> record = ParseStrictly(text);
  return record ? record : ParseStrictly(RepairJson(text));
}

}  // namespace twohop
