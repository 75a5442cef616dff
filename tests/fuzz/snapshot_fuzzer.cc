#include "tests/fuzz/storage_fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  twohop::FuzzFile(data, size, twohop::SnapshotName);
  return 0;
}
