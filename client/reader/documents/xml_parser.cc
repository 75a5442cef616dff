#include "client/reader/documents/xml_parser.h"

#include <expat.h>
#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

constexpr size_t kMaxXmlDepth = 256;
constexpr size_t kMaxXmlTextBytes = size_t{256} << 10;
constexpr size_t kMaxXmlTagBytes = size_t{4} << 20;
constexpr size_t kMaxExpatBytes = size_t{64} << 20;

// Expat keeps every distinct name of an element or an attribute, and only its allocator can stop
// it. An allocator is not told which parser calls it, so all parsers share one count.
std::atomic<size_t> expat_bytes = 0;

void* ExpatRealloc(void* block, size_t size) {
  const size_t before = malloc_usable_size(block);
  if (expat_bytes - before + size > kMaxExpatBytes) return nullptr;
  void* result = std::realloc(block, size);
  if (result != nullptr) expat_bytes += malloc_usable_size(result) - before;
  return result;
}

void ExpatFree(void* block) {
  expat_bytes -= malloc_usable_size(block);
  std::free(block);
}

constexpr XML_Memory_Handling_Suite kExpatMemory = {
    [](size_t size) { return ExpatRealloc(nullptr, size); }, ExpatRealloc, ExpatFree};

std::string_view LocalName(std::string_view name) { return name.substr(name.rfind(':') + 1); }

// Blanks out a DOCTYPE that only names a DTD. Left in, it would make Expat drop unknown entities
// from attributes in silence.
std::string WithoutPlainDoctype(std::string_view head) {
  std::string text(head);
  const size_t start = text.find("<!DOCTYPE");
  const size_t end = text.find_first_of("[>", start);
  if (end == std::string::npos || text[end] != '>') return text;
  for (size_t i = start; i <= end; ++i) text[i] = text[i] == '\n' ? '\n' : ' ';
  return text;
}

class XmlParser {
 public:
  XmlParser(const std::string& name, bool is_utf8, XmlHandler& handler)
      : name_(name),
        handler_(handler),
        parser_(XML_ParserCreate_MM(is_utf8 ? "UTF-8" : nullptr, &kExpatMemory, nullptr),
                XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), OnStart, OnEnd);
    XML_SetCharacterDataHandler(parser_.get(), OnText);
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, auto... /*names*/) {
      Of(self).EndTag(Of(self).Error(
          "the DOCTYPE may declare entities, which twohop never expands; remove it"));
    });
  }

  // No bytes mark the end.
  absl::Status Feed(std::string_view bytes) {
    const bool at_end = bytes.empty();
    std::string head;
    if (!started_) {
      // XML allows nothing before its declaration, but files often have a blank line there.
      const size_t start = std::min(bytes.find_first_not_of(" \t\r\n"), bytes.size());
      skipped_lines_ += std::ranges::count(bytes.substr(0, start), '\n');
      bytes = head = WithoutPlainDoctype(bytes.substr(start));
      started_ = !bytes.empty();
    }
    bytes_since_event_ += bytes.size();
    if (bytes_since_event_ > kMaxXmlTagBytes)
      return Error("a tag or a comment is longer than 4 MiB");
    const XML_Status result =
        XML_Parse(parser_.get(), bytes.data(), static_cast<int>(bytes.size()), at_end ? 1 : 0);
    if (result == XML_STATUS_OK || !status_.ok()) return status_;
    const XML_Error error = XML_GetErrorCode(parser_.get());
    if (error == XML_ERROR_NO_MEMORY)
      return Error("the names of the XML's elements and attributes take over 64 MiB");
    if (error == XML_ERROR_UNKNOWN_ENCODING || error == XML_ERROR_INCORRECT_ENCODING) {
      return Error(
          "the XML declares an encoding that is read only when named; pass --encoding with that "
          "in which it was saved");
    }
    return Error(
        fmt::format("the XML is {}: {}", at_end ? "cut short" : "damaged", XML_ErrorString(error)));
  }

 private:
  static XmlParser& Of(void* self) { return *static_cast<XmlParser*>(self); }

  static void OnStart(void* parser, const char* name, const char** attributes) {
    XmlParser& self = Of(parser);
    if (self.open_.size() == kMaxXmlDepth)
      self.EndTag(self.Error("elements are nested over 256 deep"));
    if (!self.status_.ok()) return;
    self.open_.emplace_back(LocalName(name));
    self.EndTag(self.handler_.Start(self.Innermost(attributes)));
  }
  static void OnEnd(void* parser, const char* /*name*/) {
    XmlParser& self = Of(parser);
    if (!self.status_.ok()) return;
    self.EndTag(self.handler_.End(self.Innermost(nullptr), self.text_));
    self.open_.pop_back();
  }
  static void OnText(void* parser, const char* text, int size) {
    Of(parser).bytes_since_event_ = 0;
    if (Of(parser).text_.size() < kMaxXmlTextBytes) Of(parser).text_.append(text, size);
  }

  // A failure stops the parser.
  void EndTag(const absl::Status& status) {
    text_.clear();
    bytes_since_event_ = 0;
    if (!status.ok() && status_.ok()) XML_StopParser(parser_.get(), XML_FALSE);
    status_.Update(status);
  }

  uint64_t Line() const { return skipped_lines_ + XML_GetCurrentLineNumber(parser_.get()); }
  absl::Status Error(std::string_view cause) const { return ErrorAt(name_, Line(), cause); }
  XmlElement Innermost(const char** attributes) const {
    const std::string_view parent = open_.size() > 1 ? std::string_view{open_.end()[-2]} : "";
    return {open_.back(), parent, Line(), attributes};
  }

  const std::string& name_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
  absl::Status status_;
  std::vector<std::string> open_;
  std::string text_;
  bool started_ = false;
  uint64_t skipped_lines_ = 0;
  size_t bytes_since_event_ = 0;
};

}  // namespace

std::optional<std::string_view> XmlElement::Find(std::string_view attribute) const {
  for (const char* const* pair = attributes; pair != nullptr && *pair != nullptr; pair += 2) {
    if (LocalName(pair[0]) == attribute) return pair[1];
  }
  return std::nullopt;
}

absl::Status ParseXml(const std::string& name, bool is_utf8,
                      absl::FunctionRef<absl::StatusOr<std::string_view>()> next,
                      XmlHandler& handler) {
  for (XmlParser parser(name, is_utf8, handler);;) {
    TWOHOP_ASSIGN(const std::string_view bytes, InContext(name, next()));
    TWOHOP_TRY(parser.Feed(bytes));
    if (bytes.empty()) return absl::OkStatus();
  }
}

}  // namespace twohop
