#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace twohop {

// A fresh directory that is removed, with all that it holds, on destruction.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  const std::filesystem::path& path() const { return path_; }

  // Creates or replaces a file in the directory, and returns its path.
  std::string Write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

std::string ReadFile(const std::filesystem::path& path);

// The folder of public graphs named by $TWOHOP_TEST_DATA. Tests that need it skip without it.
std::optional<std::filesystem::path> PublicDataDir();

}  // namespace twohop
