#include <algorithm>
#include <charconv>
#include <iterator>
#include <utility>

#include <fmt/core.h>
#include <utf8.h>

#include "client/reader/documents/documents.h"
#include "client/reader/documents/record_reader.h"
#include "client/reader/edges/vertex_labels.h"

namespace twohop {
namespace {

// GML has the entities of ISO 8859-1, which name the characters from 160 to 255.
constexpr std::string_view kLatinEntities =
    " nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn "
    "sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave "
    "Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml "
    "ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN "
    "szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave "
    "iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute "
    "ucirc uuml yacute thorn yuml ";

// Returns the character of an entity's name, such as "amp", "eacute", "#233" or "#xE9", or 0.
uint32_t EntityCode(std::string_view name) {
  for (const auto& [known, c] :
       {std::pair("amp", '&'), {"quot", '"'}, {"apos", '\''}, {"lt", '<'}, {"gt", '>'}}) {
    if (name == known) return c;
  }
  if (ListHolds(kLatinEntities, name)) {
    const size_t at = kLatinEntities.find(fmt::format(" {} ", name));
    return 160 + static_cast<uint32_t>(std::ranges::count(kLatinEntities.substr(0, at), ' '));
  }
  if (!name.starts_with('#')) return 0;
  const bool is_hex = name.starts_with("#x");
  uint32_t code = 0;
  const char* end = name.data() + name.size();
  if (std::from_chars(name.data() + (is_hex ? 2 : 1), end, code, is_hex ? 16 : 10).ptr != end)
    return 0;
  return code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : code;
}

std::string WithoutEntities(std::string_view text) {
  constexpr size_t kMaxEntityBytes = 10;
  std::string result;
  while (!text.empty()) {
    const size_t end =
        text[0] == '&' ? text.substr(0, kMaxEntityBytes).find(';') : std::string_view::npos;
    const uint32_t code = end == std::string_view::npos ? 0 : EntityCode(text.substr(1, end - 1));
    if (code == 0) result += text[0];
    if (code != 0) utf8::unchecked::append(code, std::back_inserter(result));
    text.remove_prefix(code == 0 ? 1 : end + 1);
  }
  return result;
}

// A word, a bracket or a quote. A no-break space ends a word too.
std::string_view FirstToken(std::string_view text) {
  size_t end = 0;
  while (end < text.size() &&
         std::string_view(" \t[]\"").find(text[end]) == std::string_view::npos &&
         !text.substr(end).starts_with("\u00A0")) {
    ++end;
  }
  return text.substr(0, std::max<size_t>(1, end));
}

// GML is a list of keys with values. A value is a word, a string, or another list in brackets.
class GmlReader {
 public:
  explicit GmlReader(EdgeOutput& out) : out_(out) { edge_.direction = Direction::kSymmetric; }

  absl::Status ReadLine(const Line& line) {
    line_ = line.number;
    std::string_view rest = line.text;
    while (string_ || !(rest = TrimPadding(rest)).empty()) {
      if (string_) {
        const size_t quote = rest.find('"');
        // Only a label is kept, and one of this size is too long to be an id.
        if (string_->size() <= 16 * kMaxFileIdBytes) *string_ += rest.substr(0, quote);
        if (quote == std::string_view::npos) {
          if (!string_->ends_with(' ')) *string_ += ' ';
          break;
        }
        rest.remove_prefix(quote + 1);
        TWOHOP_TRY(ReadValue(WithoutEntities(*std::exchange(string_, std::nullopt))));
        continue;
      }
      if (rest[0] == '#') break;
      const std::string_view token = FirstToken(rest);
      rest.remove_prefix(token.size());
      TWOHOP_TRY(ReadToken(token));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Finish() {
    if (depth_ > 0 || string_ || !key_.empty()) return out_.Error(line_, "the GML is cut short");
    if (!has_graph_) return out_.Error(1, "the GML holds no graph");
    TWOHOP_TRY(records_.Finish());
    return "GML" + records_.description();
  }

 private:
  absl::Status ReadToken(std::string_view token) {
    const bool is_mark = token == "[" || token == "\"";
    if (key_.empty() ? is_mark || (token == "]" && depth_ == 0) : token == "]") {
      return out_.Error(line_, fmt::format("the GML is damaged at {}", Quoted(token)));
    }
    if (token == "]") return CloseList();
    if (token == "[") return OpenList(std::exchange(key_, {}));
    if (token == "\"") {
      string_.emplace();
    } else if (key_.empty()) {
      key_ = token;
    } else {
      return ReadValue(token);
    }
    return absl::OkStatus();
  }

  absl::Status OpenList(const std::string& key) {
    if (++depth_ > 256) return out_.Error(line_, "lists are nested over 256 deep");
    if (depth_ == 1) in_graph_ = LowerAscii(key) == "graph";
    if (depth_ == 1 && in_graph_ && std::exchange(has_graph_, true)) {
      return out_.Error(line_, "a second graph starts here; split the file");
    }
    if (depth_ == 2) {
      element_ = in_graph_ ? key : "";
      fields_.Start(line_);
    }
    return absl::OkStatus();
  }

  absl::Status ReadValue(std::string_view value) {
    if (depth_ == 2) fields_.Add(key_, value);
    if (depth_ == 1 && in_graph_ && key_ == "directed" && value != "0") {
      if (has_edges_) return out_.Error(line_, "'directed' comes after edges; move it before them");
      edge_.direction = Direction::kDirected;
    }
    key_.clear();
    return absl::OkStatus();
  }

  absl::Status CloseList() {
    if (depth_-- != 2) return absl::OkStatus();
    if (element_ == "node") return ReadNode();
    return element_ == "edge" ? ReadEdge() : absl::OkStatus();
  }

  absl::Status ReadNode() {
    const RecordField* id = fields_.Find("id");
    const RecordField* label = fields_.Find("label");
    if (label == nullptr || label->value.empty()) label = fields_.Find("name");
    if (id == nullptr || label == nullptr || label->value.empty()) return absl::OkStatus();
    return labels_.Declare(fields_.line, id->value, label->value);
  }

  absl::Status ReadEdge() {
    has_edges_ = true;
    edge_.Start(fields_.line);
    for (const char* end : {"source", "target"}) {
      const RecordField* vertex = fields_.Find(end);
      if (vertex == nullptr)
        return out_.BadLine(edge_.line, "the edge lacks its source or its target");
      edge_.Add(end, labels_.IdOf(edge_.line, vertex->value));
    }
    for (const RecordField& field : fields_.fields()) {
      const bool is_end = field.key == "source" || field.key == "target";
      if (!is_end && out_.options().ReadsTimes()) edge_.Add(field.key, field.value);
    }
    return records_.Add(edge_);
  }

  EdgeOutput& out_;
  RecordReader records_{RecordReader::Origin::kGraphDocument, out_};
  VertexLabels<std::string> labels_{out_};
  uint64_t line_ = 0;
  size_t depth_ = 0;
  std::string key_;                    // The key whose value comes next.
  std::optional<std::string> string_;  // The start of a string that is still open.
  std::string element_;                // The key of the list at depth 2, such as "node".
  Record fields_;                      // That list's values.
  Record edge_;
  bool in_graph_ = false;
  bool has_graph_ = false;
  bool has_edges_ = false;
};

}  // namespace

bool IsGml(const Sample& sample) {
  for (const SavedLine& line : sample.body()) {
    std::string start = LowerAscii(TrimPadding(line.text).substr(0, 100));
    std::erase_if(start, IsBlank);
    if (start == "graph" || start.starts_with("graph[") || start.starts_with("creator\""))
      return true;
    if (!start.starts_with("version") && !IsBlankOrComment(start)) break;
  }
  return false;
}

absl::StatusOr<std::string> ReadGml(LineReader& lines, EdgeOutput& out) {
  GmlReader reader(out);
  for (Line line; lines.Next(line);) TWOHOP_TRY(reader.ReadLine(line));
  return reader.Finish();
}

}  // namespace twohop
