add_subdirectory(generator)
add_subdirectory(reader)

twohop_library(twohop_client
  SOURCES library/batch_builder.cc library/client.cc library/connection.cc library/ingester.cc
          library/sender.cc library/watcher.cc
  PUBLIC twohop_proto absl::statusor
  PRIVATE twohop_common)
target_include_directories(twohop_client PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
add_library(twohop::client ALIAS twohop_client)

twohop_library(twohop_invocation
  SOURCES cli/invocation.cc
  PRIVATE twohop_common CLI11::CLI11)
target_compile_definitions(twohop_invocation PRIVATE TWOHOP_VERSION="${PROJECT_VERSION}")
# CLI11 is slow to optimise, and runs once.
target_compile_options(twohop_invocation PRIVATE -O0)

twohop_program(twohop
  SOURCES cli/main.cc cli/printer.cc cli/progress_bar.cc
          cli/commands/asking.cc cli/commands/changes.cc cli/commands/dry_run.cc
          cli/commands/export.cc cli/commands/generate.cc cli/commands/queries.cc
          cli/commands/ranking.cc cli/commands/state.cc
  PRIVATE twohop_client twohop_common twohop_generator twohop_invocation twohop_reader)
