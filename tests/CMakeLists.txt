find_package(GTest CONFIG REQUIRED)

twohop_library(twohop_test_support
  SOURCES support/files.cc
  PUBLIC GTest::gmock absl::statusor)

# twohop_test(NAME SOURCES file... PRIVATE library...)
#
# A test program is compiled as one translation unit, since parsing GoogleTest's headers costs more
# than most test files. Names at namespace scope must therefore differ between its files.
function(twohop_test name)
  twohop_program(${name} ${ARGN} twohop_test_support GTest::gmock_main)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                                           RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  target_compile_options(${name} PRIVATE -O1)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

add_subdirectory(client/reader)
