find_package(GTest CONFIG REQUIRED)

twohop_library(twohop_test_support
  SOURCES support/changes.cc support/files.cc support/graphs.cc support/public_data.cc
  PUBLIC GTest::gmock twohop_core twohop_generator)

twohop_library(twohop_daemon_support
  SOURCES support/process.cc support/running_daemon.cc
  PUBLIC twohop_client twohop_test_support)
target_compile_definitions(twohop_daemon_support PUBLIC TWOHOP_BIN_DIR="$<TARGET_FILE_DIR:twohopd>")
add_dependencies(twohop_daemon_support twohop twohopd)

target_compile_options(twohop_test_support PRIVATE -O1)
target_compile_options(twohop_daemon_support PRIVATE -O1)

# twohop_test(NAME SOURCES file... PRIVATE library...)
function(twohop_test name)
  twohop_program(${name} ${ARGN} twohop_test_support GTest::gmock_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  # The time goes into compiling these, not into running them.
  target_compile_options(${name} PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

add_subdirectory(client/reader)
add_subdirectory(core)
add_subdirectory(end_to_end)
add_subdirectory(kafka)
add_subdirectory(server)
