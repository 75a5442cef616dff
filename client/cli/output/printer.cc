#include "client/cli/output/printer.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "common/text.h"

namespace twohop {
namespace {

const std::string* TextOf(const Field& field) { return std::get_if<std::string>(&field.value); }

std::string Plain(const Field& field) {
  return std::visit([](const auto& value) { return fmt::format("{}", value); }, field.value);
}

std::string TableCell(const Field& field) {
  if (const bool* yes = std::get_if<bool>(&field.value)) return *yes ? "yes" : "no";
  const double* number = std::get_if<double>(&field.value);
  if (number != nullptr && field.decimals >= 0)
    return fmt::format("{:.{}f}", *number, field.decimals);
  return Printable(Plain(field));
}

// A spreadsheet takes a cell that starts with =, +, - or @ for a formula, even after blanks, and an
// apostrophe in front makes it text. An id that starts with an apostrophe gets one too, so a reader
// can always drop the first.
std::string CsvCell(const Field& field) {
  const std::string* text = TextOf(field);
  if (text == nullptr) return Plain(field);
  std::string cell = Printable(*text);
  const size_t first = cell.find_first_not_of(' ');
  if (first != std::string::npos &&
      std::string_view("=+-@'").find(cell[first]) != std::string::npos) {
    cell.insert(0, "'");
  }
  const bool bare = cell.find_first_of("\",; ") == std::string::npos;
  return bare ? cell : '"' + absl::StrReplaceAll(cell, {{"\"", "\"\""}}) + '"';
}

std::string JsonMember(const Field& field) {
  if (!field.json.empty()) return JsonString(field.key) + ':' + field.json;
  const std::string* text = TextOf(field);
  return JsonString(field.key) + ':' + (text != nullptr ? JsonString(*text) : Plain(field));
}

// A key may hold a tag's name.
std::string Heading(const Field& field) { return Printable(field.key); }
std::string CsvHeading(const Field& field) { return CsvCell({"", std::string(field.key)}); }

std::string Join(const Fields& fields, std::string (*render)(const Field&)) {
  return absl::StrJoin(fields, ",",
                       [&](std::string* out, const Field& field) { *out += render(field); });
}

size_t CharactersIn(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

}  // namespace

Field IdsField(const char* key, const std::vector<std::string>& ids) {
  const auto quote = [](std::string* out, const std::string& id) { *out += JsonString(id); };
  return {.key = key,
          .value = absl::StrJoin(ids, ", "),
          .json = "[" + absl::StrJoin(ids, ",", quote) + "]"};
}

std::string Printer::Many(const Rows& rows) {
  if (rows.empty()) return "";
  std::string out;
  if (format_ == Format::kTable) {
    out = Table(rows);
  } else if (format_ == Format::kJson) {
    for (const Fields& row : rows) out += "{" + Join(row, JsonMember) + "}\n";
  } else {
    if (!headed_) out = Join(rows.front(), CsvHeading) + "\n";
    for (const Fields& row : rows) out += Join(row, CsvCell) + "\n";
  }
  headed_ = true;
  return out;
}

std::string Printer::One(const Fields& fields) {
  if (format_ != Format::kTable) return Many({fields});
  size_t width = 0;
  for (const Field& field : fields) width = std::max(width, Heading(field).size());
  std::string out;
  for (const Field& field : fields)
    out += fmt::format("{:<{}}  {}\n", field.key, width, TableCell(field));
  return out;
}

std::string Printer::Table(const Rows& rows) {
  constexpr size_t kWidestColumn = 48;
  widths_.resize(rows.front().size());
  for (const Fields& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      const size_t width = std::min(CharactersIn(TableCell(row[i])), kWidestColumn);
      widths_[i] = std::max({widths_[i], width, Heading(row[i]).size()});
    }
  }
  std::string out;
  const auto add_line = [&](const Fields& row, std::string (*render)(const Field&)) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string cell = render(row[i]);
      const std::string gap(widths_[i] - std::min(widths_[i], CharactersIn(cell)), ' ');
      const bool is_text = TextOf(row[i]) != nullptr;
      out += is_text ? cell : gap + cell;
      if (is_text && i + 1 < row.size()) out += gap;
      out += i + 1 < row.size() ? "  " : "\n";
    }
  };
  if (!headed_) add_line(rows.front(), Heading);
  for (const Fields& row : rows) add_line(row, TableCell);
  return out;
}

absl::Status WriteOut(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) == bytes.size() &&
      std::fflush(stdout) == 0) {
    return absl::OkStatus();
  }
  return absl::ErrnoToStatus(errno, "cannot write the output");
}

}  // namespace twohop
