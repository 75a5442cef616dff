#pragma once

#include <span>
#include <string_view>

namespace twohop {

struct ConsoleFile {
  std::string_view path;  // Within server/console/web.
  std::string_view bytes;
};

// The files of the console, which Embed.cmake compiles into the daemon.
std::span<const ConsoleFile> ConsoleFiles();

}  // namespace twohop
