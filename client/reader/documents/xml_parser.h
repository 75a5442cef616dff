#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>

#include "common/status.h"

namespace twohop {

// An element that starts or ends. Names come without their namespace prefix.
struct XmlElement {
  // Only an element that starts has attributes.
  std::optional<std::string_view> Find(std::string_view attribute) const;
  std::string_view operator[](std::string_view attribute) const {
    return Find(attribute).value_or("");
  }

  std::string_view name;
  std::string_view parent;  // Empty for the root.
  uint64_t line = 0;
  const char* const* attributes = nullptr;
};

// A failure stops the parser, which returns it unchanged.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual absl::Status Start(const XmlElement& element) = 0;
  // `text` is what came since the last tag, up to 256 KiB of it.
  virtual absl::Status End(const XmlElement& element, std::string_view text) = 0;
};

// Streams the XML in the bytes that `next` gives through Expat, until it gives none. Unless
// `is_utf8`, Expat goes by the encoding that the XML declares. It bounds the nesting, the size of a
// tag and Expat's memory. It refuses declarations in a DOCTYPE, so it never expands an entity or
// opens another file. Its own errors start with `name` and the line.
absl::Status ParseXml(const std::string& name, bool is_utf8,
                      absl::FunctionRef<absl::StatusOr<std::string_view>()> next,
                      XmlHandler& handler);

}  // namespace twohop
