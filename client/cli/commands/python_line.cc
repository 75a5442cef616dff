#include "client/cli/commands/python_line.h"

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "client/reader/bytes/file_source.h"
#include "client/reader/bytes/signatures.h"
#include "client/reader/bytes/text.h"
#include "common/text.h"

namespace twohop {
namespace {

std::string ShellWord(const std::string& text) {
  return "'" + absl::StrReplaceAll(text, {{"'", R"('\'')"}}) + "'";
}

// A JSON string is also a Python literal. Python counts positions from 0.
std::string PythonColumn(const std::string& column) {
  const std::optional<uint64_t> position = ParseCount(column);
  return position ? std::to_string(*position - 1) : JsonString(column);
}

std::string ClientArguments(const GlobalFlags& global) {
  const ClientOptions& client = global.client_options();
  const CredentialFiles& files = global.credential_files();
  std::string arguments = JsonString(client.address);
  if (client.tls) arguments += ", tls=True";
  if (client.insecure) arguments += ", insecure=True";
  for (const auto& [name, path] : {std::pair("tls_ca", files.tls_ca),
                                   {"tls_cert", files.tls_cert},
                                   {"tls_key", files.tls_key}}) {
    if (!path.empty()) arguments += fmt::format(", {}={}", name, JsonString(path));
  }
  if (!files.token.empty()) {
    // The first line that is neither empty nor a comment.
    arguments +=
        fmt::format(R"(, token=next(t for t in map(str.strip, open({})) if t[:1] not in "#"))",
                    JsonString(files.token));
  }
  return arguments;
}

std::string ReadArguments(const ReadOptions& options) {
  std::string arguments = "sys.argv[1]";
  if (const auto& columns = options.columns) {
    arguments += fmt::format(", columns=({}, {})", PythonColumn(columns->front()),
                             PythonColumn(columns->back()));
  }
  if (const auto& prefixes = options.prefixes) {
    arguments += fmt::format(", prefixes=({}, {})", JsonString(prefixes->front()),
                             JsonString(prefixes->back()));
  }
  if (options.same_ids) arguments += ", same_ids=True";
  if (!options.time_column.empty()) arguments += ", times=" + PythonColumn(options.time_column);
  return arguments;
}

}  // namespace

absl::Status WithPythonLine(const absl::Status& status, const GlobalFlags& global,
                            std::string_view method, const std::string& path,
                            const ReadOptions& options) {
  if (MessageOf(status).find(kReadThroughPython) == std::string_view::npos) return status;
  const std::string program = fmt::format("import sys, twohop; print(twohop.Client({}).{}({}))",
                                          ClientArguments(global), method, ReadArguments(options));
  const bool is_file = CanReadTwice(path);
  return {status.code(), fmt::format("{}; {}run: python3 -c {} {}", MessageOf(status),
                                     is_file ? "" : "save it as a file, and ", ShellWord(program),
                                     is_file ? ShellWord(path) : "FILE")};
}

}  // namespace twohop
