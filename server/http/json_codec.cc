#include "server/http/json_codec.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/type_resolver_util.h>
#include <nlohmann/json.hpp>

#include "common/status.h"

namespace twohop {
namespace {

google::protobuf::util::TypeResolver* GeneratedTypes() {
  static auto* const resolver = google::protobuf::util::NewTypeResolverForDescriptorPool(
      "", google::protobuf::DescriptorPool::generated_pool());
  return resolver;
}

std::string UrlOf(const google::protobuf::Descriptor& type) {
  return fmt::format("/{}", type.full_name());
}

// Protobuf's parser drops a null from a list, flattens a list of lists and merges a field that
// comes twice. Each of those would pair the wrong sources with the wrong targets, so this finds
// them, along with text that is not JSON at all.
class StrictJsonCheck : public nlohmann::json::json_sax_t {
 public:
  explicit StrictJsonCheck(CheckListLength check) : check_(check) {}

  const absl::Status& status() const { return status_; }

  bool null() override { return !InList() || Refuse("a list may not hold null"); }
  bool boolean(bool /*value*/) override { return Count(); }
  bool number_integer(int64_t /*value*/) override { return Count(); }
  bool number_unsigned(uint64_t /*value*/) override { return Count(); }
  bool number_float(double value, const std::string& /*text*/) override {
    // Protobuf would take the rounded value for an integer, and so for another id.
    return std::abs(value) < 0x1p53 ? Count()
                                    : Refuse("a number this large must be an integer or a string");
  }
  bool string(std::string& /*value*/) override { return Count(); }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_object(size_t /*size*/) override { return Count() && Open(false); }
  bool start_array(size_t /*size*/) override {
    return InList() ? Refuse("a list may not hold a list") : Open(true);
  }
  bool end_object() override { return Close(); }
  bool end_array() override { return Close(); }

  // A field may be spelled source_numbers or sourceNumbers.
  bool key(std::string& name) override {
    field_ = name;
    std::erase(name, '_');
    std::set<std::string>& seen = open_.back().fields;
    if (seen.size() == kMostFields) return Refuse("no message has so many fields");
    return seen.insert(absl::AsciiStrToLower(name)).second || Refuse("the field is given twice");
  }

  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const std::string_view text = error.what();  // It starts with an error number in brackets.
    status_ = absl::InvalidArgumentError(
        fmt::format("the body is not JSON: {}", text.substr(text.find(' ') + 1)));
    return false;
  }

 private:
  // These bound the memory that the check takes.
  static constexpr size_t kMostLevels = 32;
  static constexpr size_t kMostFields = 256;

  struct Level {
    bool is_list;
    std::set<std::string> fields;
    uint64_t length = 0;
  };

  bool InList() const { return !open_.empty() && open_.back().is_list; }
  bool Count() {
    if (InList()) status_ = check_(++open_.back().length);
    return status_.ok();
  }
  bool Open(bool is_list) {
    open_.push_back({is_list});
    return open_.size() <= kMostLevels || Refuse("no message is nested so deeply");
  }
  bool Close() {
    open_.pop_back();
    return true;
  }
  bool Refuse(const char* why) {
    status_ = InContext(field_.empty() ? "the body" : field_, absl::InvalidArgumentError(why));
    return false;
  }

  CheckListLength check_;
  std::vector<Level> open_;
  std::string field_;
  absl::Status status_;
};

// JSON can be forty times as long as the binary form, so its memory is reserved as it grows.
struct JsonOutput : google::protobuf::io::CopyingOutputStream {
  explicit JsonOutput(CallMemory& call_memory) : memory(call_memory) {}

  bool Write(const void* bytes, int size) override {
    if (status.ok())
      status = AppendWithin(memory, text, std::string_view(static_cast<const char*>(bytes), size));
    return status.ok();
  }

  CallMemory& memory;
  std::string text;
  absl::Status status;
};

}  // namespace

absl::StatusOr<std::string> JsonToBinary(std::string_view json,
                                         const google::protobuf::Descriptor& type,
                                         CheckListLength check, CallMemory& memory) {
  // The check copies the longest string twice, each time into a buffer that doubles.
  TWOHOP_TRY(memory.Reserve(4 * json.size()));
  StrictJsonCheck strict(check);
  if (!nlohmann::json::sax_parse(json, &strict)) return strict.status();
  // "1," may become nine bytes, and Protobuf builds them in two strings that double.
  TWOHOP_TRY(memory.Reserve(4 * (json.size() + 8 * std::ranges::count(json, ','))));
  std::string binary;
  const auto parsed = google::protobuf::util::JsonToBinaryString(
      GeneratedTypes(), UrlOf(type), {json.data(), json.size()}, &binary);
  if (parsed.ok()) return binary;
  std::string why(parsed.message());
  if (why.starts_with(": ")) why.erase(0, 2);  // The place of the fault is empty at the top level.
  return InContext(type.name(), absl::InvalidArgumentError(why));
}

absl::StatusOr<std::string> MessageToJson(const google::protobuf::Message& message,
                                          CallMemory& memory) {
  const std::string binary = message.SerializeAsString();
  google::protobuf::io::ArrayInputStream input(binary.data(), static_cast<int>(binary.size()));
  JsonOutput json(memory);
  google::protobuf::io::CopyingOutputStreamAdaptor output(&json);
  const auto printed = google::protobuf::util::BinaryToJsonStream(
      GeneratedTypes(), UrlOf(*message.GetDescriptor()), &input, &output);
  const bool flushed = output.Flush();
  TWOHOP_TRY(json.status);
  if (!printed.ok() || !flushed)
    return absl::InternalError("the response cannot be written as JSON");
  return std::move(json.text);
}

absl::Status AppendWithin(CallMemory& memory, std::string& text, std::string_view piece) {
  if (const size_t size = text.size() + piece.size(); size > text.capacity()) {
    TWOHOP_TRY(memory.Reserve(2 * size));
    text.reserve(2 * size);
  }
  text.append(piece);
  return absl::OkStatus();
}

}  // namespace twohop
