find_package(GTest CONFIG REQUIRED)

twohop_library(twohop_test_support
  SOURCES support/changes.cc support/files.cc support/graphs.cc support/public_data.cc
  PUBLIC GTest::gmock twohop_core twohop_generator)

twohop_library(twohop_daemon_support
  SOURCES support/folders.cc support/process.cc support/running_daemon.cc
  PUBLIC twohop_client twohop_test_support)
set_source_files_properties(support/folders.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS
  "TWOHOP_BIN_DIR=\"${PROJECT_BINARY_DIR}/bin\";TWOHOP_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
add_dependencies(twohop_daemon_support twohop twohopd)

target_compile_options(twohop_test_support PRIVATE -O1)
target_compile_options(twohop_daemon_support PRIVATE -O1)

# twohop_test(NAME [HEAVY] SOURCES file... PRIVATE library...)
# Most take longer to compile than to run. A heavy one is optimised, and runs as two halves.
function(twohop_test name)
  cmake_parse_arguments(ARG HEAVY "" "" ${ARGN})
  twohop_program(${name} ${ARG_UNPARSED_ARGUMENTS} twohop_test_support GTest::gmock_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  set(run COMMAND ${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  if(NOT ARG_HEAVY)
    target_compile_options(${name} PRIVATE -O0)
    add_test(NAME ${name} ${run})
    return()
  endif()
  target_compile_options(${name} PRIVATE -O1)
  foreach(half 0 1)
    add_test(NAME ${name}_${half} ${run})
    set_tests_properties(${name}_${half} PROPERTIES COST 100
                         ENVIRONMENT "GTEST_TOTAL_SHARDS=2;GTEST_SHARD_INDEX=${half}")
  endforeach()
endfunction()

add_subdirectory(client/reader)
add_subdirectory(common)
add_subdirectory(core)
add_subdirectory(end_to_end)
add_subdirectory(kafka)
add_subdirectory(server)
