#include "tests/support/files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <system_error>

#include <gtest/gtest.h>

namespace twohop {

TempDir::TempDir() {
  std::string name = std::filesystem::temp_directory_path() / "twohop-test-XXXXXX";
  EXPECT_NE(mkdtemp(name.data()), nullptr) << "cannot create " << name;
  path_ = name;
}

TempDir::~TempDir() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TempDir::Write(std::string_view name, std::string_view bytes) const {
  const std::filesystem::path file = path_ / name;
  EXPECT_TRUE(std::ofstream(file, std::ios::binary) << bytes) << "cannot write " << file;
  return file;
}

std::string ReadFile(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  EXPECT_TRUE(file.is_open()) << "cannot read " << path;
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::optional<std::filesystem::path> PublicDataDir() {
  const char* dir = secure_getenv("TWOHOP_TEST_DATA");
  if (dir == nullptr || *dir == '\0') return std::nullopt;
  return dir;
}

}  // namespace twohop
