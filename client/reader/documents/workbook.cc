// Reads a sheet of an xlsx workbook as rows of cells.

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <utility>

#include <absl/strings/numbers.h>
#include <utf8.h>

#include "client/reader/documents/documents.h"
#include "client/reader/documents/record_reader.h"
#include "client/reader/documents/xml_parser.h"

namespace twohop {
namespace {

absl::Status ParsePart(const Archive& archive, const Member* part, XmlHandler& handler,
                       const InputEvents& events = {}) {
  if (part == nullptr) return absl::OkStatus();
  TWOHOP_ASSIGN(const std::unique_ptr<ByteSource> source, archive.Read(*part, events));
  return ParseXml(part->name, /*is_utf8=*/false, [&] { return source->Read(); }, handler);
}

// Whether a number format, such as "dd/mm/yyyy" or "[Red]0.0", shows a date or a time of day.
bool IsTimeFormat(std::string_view code) {
  for (size_t i = 0; i < code.size(); ++i) {
    if (std::string_view("yYdDhH").find(code[i]) != std::string_view::npos) return true;
    if (code[i] == '\\') {
      ++i;
    } else if (code[i] == '"' || code[i] == '[') {
      i = std::min(code.find(code[i] == '[' ? ']' : '"', i + 1), code.size());
    }
  }
  return false;
}

// A workbook writes some characters as _x000D_.
std::string Unescaped(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    uint32_t code = 0;
    const bool is_escape = text.size() >= 7 && text.starts_with("_x") && text[6] == '_' &&
                           absl::SimpleHexAtoi({text.data() + 2, 4}, &code) && code < 0xD800;
    if (is_escape) utf8::unchecked::append(code, std::back_inserter(result));
    if (!is_escape) result += text[0];
    text.remove_prefix(is_escape ? 7 : 1);
  }
  return result;
}

// Reads the parts of a workbook that are not sheets. Their elements' names do not clash.
struct WorkbookIndex final : XmlHandler {
  absl::Status Start(const XmlElement& element) override {
    const auto keep = [&](std::string_view attribute) {
      bytes += sizeof(std::string) * 2 + element[attribute].size();
      return std::string(element[attribute]);
    };
    if (element.name == "si") strings.emplace_back();
    if (element.name == "sheet" && element.parent == "sheets")
      sheets.emplace_back(keep("name"), keep("id"));
    if (element.name == "Relationship") paths[keep("Id")] = keep("Target");
    if (element.name == "workbookPr")
      days_from_1904 = element["date1904"] == "1" || element["date1904"] == "true";
    if (element.name == "numFmt" && element.parent == "numFmts")
      format_is_time[keep("numFmtId")] = IsTimeFormat(element["formatCode"]);
    if (element.name == "xf" && element.parent == "cellXfs") {
      // Those that are built in include the East Asian ones, from 27 to 36 and from 50 to 58.
      const uint64_t id = ParseCount(element["numFmtId"]).value_or(0);
      const bool is_built_in = (id >= 14 && id <= 36) || (id >= 50 && id <= 58);
      style_is_time.push_back(format_is_time.emplace(keep("numFmtId"), is_built_in).first->second);
    }
    if (bytes + strings.size() * sizeof(std::string) <= size_t{512} << 20 && sheets.size() <= 256)
      return absl::OkStatus();
    return absl::InvalidArgumentError(
        "the workbook has over 512 MiB of text or 256 sheets; save the sheet as CSV");
  }

  absl::Status End(const XmlElement& element, std::string_view text) override {
    // rPh holds the pronunciation of Japanese text.
    if (element.name == "t" && element.parent != "rPh" && !strings.empty()) {
      // One byte too many is enough to refuse an id.
      const std::string part =
          Unescaped(text).substr(0, kMaxFileIdBytes + 1 - strings.back().size());
      strings.back() += part;
      if (strings.back().size() >= sizeof(std::string) / 2) bytes += 2 * part.size();
    }
    return absl::OkStatus();
  }

  std::deque<std::string> strings;  // Most text cells hold only an index into this list.
  std::vector<bool> style_is_time;
  bool days_from_1904 = false;
  std::vector<std::pair<std::string, std::string>> sheets;  // Each one's name and key in `paths`.
  std::map<std::string, std::string> paths;
  std::map<std::string, bool> format_is_time;
  size_t bytes = 0;
};

// Passes on each row that has a value and is no comment, as an array.
class SheetReader final : public XmlHandler {
 public:
  SheetReader(const WorkbookIndex& index, absl::FunctionRef<absl::Status(const Record&)> on_row)
      : index_(index), on_row_(on_row) {}

  absl::Status Start(const XmlElement& element) override {
    if (element.name == "row") {
      row_.Start(ParseCount(element["r"]).value_or(row_.line + 1), /*array=*/true);
      column_ = 0;
    } else if (element.name == "c") {
      // A reference such as "AB7" gives the column, from 1.
      size_t column = 0;
      for (const char c : element["r"].substr(0, 3)) {
        if (c >= 'A' && c <= 'Z') column = column * 26 + (c - 'A' + 1);
      }
      column_ = std::max(column_ + 1, column);
      type_ = element["t"];
      const uint64_t style = ParseCount(element["s"]).value_or(0);
      is_time_ = style < index_.style_is_time.size() && index_.style_is_time[style];
      value_.clear();
    }
    return absl::OkStatus();
  }

  absl::Status End(const XmlElement& element, std::string_view text) override {
    const bool is_value = element.name == "v" || (element.name == "t" && element.parent != "rPh");
    if (is_value && value_.size() <= kMaxFileIdBytes) value_ += text;
    // An error such as #N/A is a missing value.
    if (element.name == "c" && !value_.empty() && type_ != "e" && column_ <= Record::kMaxFields)
      return AddCell();
    const auto cells = row_.fields();
    const bool is_row =
        cells.size() > 1 || (cells.size() == 1 && !IsBlankOrComment(cells[0].value));
    return element.name == "row" && is_row ? on_row_(row_) : absl::OkStatus();
  }

 private:
  absl::Status AddCell() {
    while (row_.fields().size() + 1 < column_) row_.Add("", "");
    const std::optional<double> number = ParseReal(value_);
    if (type_ == "s") {
      const std::optional<uint64_t> index = ParseCount(value_);
      if (!index || *index >= index_.strings.size()) return DamagedData("xlsx");
      row_.Add("", index_.strings[*index]);
    } else if (type_ == "b") {
      row_.Add("", value_ == "1" ? "true" : "false");
    } else if ((!type_.empty() && type_ != "n") || !number) {
      row_.Add("", Unescaped(value_));
    } else if (std::abs(*number) >= 1e15) {
      row_.Add("", value_, RecordField::kRounded);
    } else {
      row_.Add("", TextOf(*number));
    }
    return absl::OkStatus();
  }

  std::string TextOf(double number) const {
    // Some programs store the number 7 as "7.0", and large ones with an exponent.
    const bool is_whole = number == std::floor(number);
    if (!is_time_ || std::abs(number) >= 3e6)
      return is_whole ? std::to_string(std::llround(number)) : value_;
    const double days_since_1970 = number - (index_.days_from_1904 ? 24'107 : 25'569);
    const char* format = is_whole ? "%E4Y-%m-%d" : "%E4Y-%m-%dT%H:%M:%E*S";
    return absl::FormatTime(number < 1 ? "%H:%M:%E*S" : format,
                            absl::FromUnixMillis(std::llround(days_since_1970 * 86'400'000)),
                            absl::UTCTimeZone());
  }

  const WorkbookIndex& index_;
  const absl::FunctionRef<absl::Status(const Record&)> on_row_;
  Record row_;
  size_t column_ = 0;
  std::string type_;
  bool is_time_ = false;
  std::string value_;
};

// The sheets that have cells, and that which is wanted.
absl::StatusOr<std::vector<Member>> FilledSheets(const Archive& archive, WorkbookIndex& index,
                                                 std::string_view wanted) {
  std::vector<Member> sheets;
  uint64_t unpacked = 0;
  for (const auto& [name, key] : index.sheets) {
    const std::string& path = index.paths[key];
    const Member* part = archive.Find(path.starts_with('/') ? path.substr(1) : "xl/" + path);
    if (part == nullptr) return DamagedData("xlsx");
    TWOHOP_TRY(CheckExpansion(unpacked += part->size, archive.packed_size()));
    const auto stop = [](const Record& /*row*/) { return absl::CancelledError(); };
    SheetReader first_row(index, stop);
    if (name == wanted || index.sheets.size() == 1 || !ParsePart(archive, part, first_row).ok())
      sheets.push_back({name, part->size, part->index});
  }
  return sheets;
}

}  // namespace

absl::StatusOr<std::string> ReadWorkbook(LineReader& file, EdgeOutput& out) {
  const Archive& archive = *file.workbook();
  WorkbookIndex index;
  for (const char* path :
       {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml", "xl/sharedStrings.xml"}) {
    TWOHOP_TRY(InContext(file.name(), ParsePart(archive, archive.Find(path), index)));
  }
  const std::string& wanted = out.options().member;
  TWOHOP_ASSIGN(const auto sheets, InContext(file.name(), FilledSheets(archive, index, wanted)));
  TWOHOP_ASSIGN(Member sheet,
                InContext(file.name(), ChooseMember(sheets, wanted, "sheet", file.events())));
  const std::string form = "xlsx, " + Quoted(std::exchange(sheet.name, file.name()));
  RecordReader records(RecordReader::Origin::kSheet, out);
  const auto add = [&](const Record& row) { return records.Add(row); };
  SheetReader rows(index, add);
  TWOHOP_TRY(ParsePart(archive, &sheet, rows, file.events()));
  TWOHOP_TRY(records.Finish());
  return form + records.description();
}

}  // namespace twohop
