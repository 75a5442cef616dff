#include "common/secret_file.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <fmt/core.h>

#include "common/encoding.h"
#include "common/status.h"
#include "common/text.h"

namespace twohop {
namespace {

absl::string_view TrimEntry(absl::string_view text) {
  const std::string_view trimmed = TrimPadding({text.data(), text.size()});
  return {trimmed.data(), trimmed.size()};
}

absl::StatusOr<std::string> ReadSmallFile(const std::string& path) {
  constexpr size_t kMaxBytes = size_t{1} << 20;
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (file == nullptr) return absl::ErrnoToStatus(errno, "cannot open " + path);
  std::string bytes(kMaxBytes + 1, '\0');
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (std::ferror(file.get()) != 0) return absl::ErrnoToStatus(errno, "cannot read " + path);
  if (bytes.size() > kMaxBytes) return absl::InvalidArgumentError(path + " is larger than 1 MiB");
  const std::string_view marked = EncodingOfMark(bytes);
  TWOHOP_ASSIGN(Utf8Converter converter, Utf8Converter::From(marked.empty() ? "UTF-8" : marked));
  std::string text;
  if (!converter.Convert(bytes, /*is_last=*/true, text) || text.find('\0') != std::string::npos)
    return absl::InvalidArgumentError(path + " is not text in UTF-8; save it so");
  return absl::StrReplaceAll(text, {{"\uFEFF", ""}, {"\r\n", "\n"}, {"\r", "\n"}});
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
