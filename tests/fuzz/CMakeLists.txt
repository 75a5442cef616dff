# scripts/fuzz builds and runs these, with Clang.
twohop_program(log_fuzzer SOURCES log_fuzzer.cc ../support/memory_directory.cc PRIVATE twohop_storage)
twohop_program(snapshot_fuzzer SOURCES snapshot_fuzzer.cc ../support/memory_directory.cc
               PRIVATE twohop_storage)
twohop_program(request_fuzzer SOURCES request_fuzzer.cc PRIVATE twohop_kafka twohop_proto)
twohop_program(reader_fuzzer SOURCES reader_fuzzer.cc
               PRIVATE twohop_reader LibArchive::LibArchive utf8cpp)

foreach(decoder log snapshot request reader)
  target_link_options(${decoder}_fuzzer PRIVATE -fsanitize=fuzzer)
endforeach()

target_compile_options(twohop_reader PRIVATE -fsanitize-ignorelist=${CMAKE_CURRENT_SOURCE_DIR}/ignored.txt)
