#include "common/secret_file.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <iterator>
#include <memory>

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <fmt/core.h>
#include <utf8.h>

#include "common/status.h"

namespace twohop {
namespace {

// Undoes what editors on Windows do to a text: a byte-order mark, and UTF-16 with or without one.
absl::StatusOr<std::string> DecodeSmallFile(const std::string& path, const std::string& bytes) {
  const bool big_endian = bytes.starts_with("\xfe\xff") || bytes.starts_with('\0');
  std::string text = bytes;
  if (big_endian || bytes.starts_with("\xff\xfe") || bytes.find('\0') == 1) {
    std::u16string units;
    for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
      const auto byte = [&](bool second) {
        return static_cast<uint8_t>(bytes[second ? i + 1 : i]);
      };
      units += static_cast<char16_t>(byte(!big_endian) << 8 | byte(big_endian));
    }
    absl::Status damaged =
        absl::InvalidArgumentError(path + " is neither UTF-8 nor whole UTF-16; save it as UTF-8");
    if (bytes.size() % 2 != 0 || units.find(u'\0') != std::u16string::npos) return damaged;
    try {
      text.clear();
      utf8::utf16to8(units.begin(), units.end(), std::back_inserter(text));
    } catch (const utf8::exception&) {
      return damaged;
    }
  }
  return absl::StrReplaceAll(text, {{"\xef\xbb\xbf", ""}, {"\r\n", "\n"}, {"\r", "\n"}});
}

// Drops white space and no-break spaces from both ends.
absl::string_view TrimEntry(absl::string_view text) {
  do {
    text = absl::StripAsciiWhitespace(text);
  } while (absl::ConsumePrefix(&text, "\xc2\xa0") || absl::ConsumeSuffix(&text, "\xc2\xa0"));
  return text;
}

absl::StatusOr<std::string> ReadSmallFile(const std::string& path) {
  constexpr size_t kMaxBytes = size_t{1} << 20;
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (file == nullptr) return absl::ErrnoToStatus(errno, "cannot open " + path);
  std::string bytes(kMaxBytes + 1, '\0');
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (std::ferror(file.get()) != 0) return absl::ErrnoToStatus(errno, "cannot read " + path);
  if (bytes.size() > kMaxBytes) return absl::InvalidArgumentError(path + " is larger than 1 MiB");
  return DecodeSmallFile(path, bytes);
}

}  // namespace

absl::Status ForEachNumberedEntry(const std::string& path,
                                  absl::FunctionRef<absl::Status(absl::string_view, int)> visit) {
  TWOHOP_ASSIGN(const std::string text, ReadSmallFile(path));
  int number = 0;
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    line = TrimEntry(line);
    if (line.empty() || line.front() == '#') continue;
    TWOHOP_TRY(InContext(fmt::format("{}:{}", path, number), visit(line, number)));
  }
  return absl::OkStatus();
}

absl::Status ForEachEntry(const std::string& path,
                          absl::FunctionRef<absl::Status(absl::string_view)> visit) {
  return ForEachNumberedEntry(path, [&](absl::string_view entry, int) { return visit(entry); });
}

absl::StatusOr<std::string> ReadPemFile(const std::string& path) {
  TWOHOP_ASSIGN(std::string pem, ReadSmallFile(path));
  if (pem.find("-----BEGIN ") == std::string::npos) {
    return absl::InvalidArgumentError(path + " is not a PEM file");
  }
  return pem;
}

absl::StatusOr<std::vector<std::string>> ReadTokenFile(const std::string& path) {
  std::vector<std::string> tokens;
  TWOHOP_TRY(ForEachEntry(path, [&](absl::string_view token) {
    while (absl::ConsumeSuffix(&token, ",")) token = TrimEntry(token);
    if (token.size() >= 2 && token.find_first_of("\"'") == 0 && token.back() == token.front()) {
      token = TrimEntry(token.substr(1, token.size() - 2));
    }
    if (token.empty()) return absl::OkStatus();
    if (std::ranges::all_of(tokens.emplace_back(token), absl::ascii_isgraph))
      return absl::OkStatus();
    return absl::InvalidArgumentError("a token must be printable ASCII with no spaces");
  }));
  if (tokens.empty()) return absl::InvalidArgumentError(path + " holds no token");
  return tokens;
}

}  // namespace twohop
