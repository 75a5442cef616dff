twohop_test(end_to_end_test
  SOURCES access_test.cc api_test.cc cli_test.cc durability_test.cc limits_test.cc
          public_graphs_test.cc running_daemon.cc ../support/process.cc
  PRIVATE twohop_client absl::str_format)
target_compile_definitions(end_to_end_test PRIVATE TWOHOP_BIN_DIR="$<TARGET_FILE_DIR:twohopd>")
add_dependencies(end_to_end_test twohop twohopd)
