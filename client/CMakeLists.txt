add_subdirectory(generator)
add_subdirectory(reader)

twohop_library(twohop_client
  SOURCES library/asker.cc library/batch_builder.cc library/client.cc library/connection.cc
          library/enrich.cc library/ingester.cc library/sender.cc library/watch.cc
  PUBLIC twohop_proto absl::statusor
  PRIVATE twohop_common)
target_include_directories(twohop_client PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
add_library(twohop::client ALIAS twohop_client)

twohop_program(twohop
  SOURCES cli/main.cc cli/output/messages.cc cli/output/printer.cc cli/output/tables.cc
          cli/commands/changes.cc cli/commands/commands.cc cli/commands/edge_files.cc
          cli/commands/evidence.cc cli/commands/generate.cc cli/commands/management.cc
          cli/commands/members.cc cli/commands/queries.cc cli/commands/recommend.cc cli/commands/similar.cc
          cli/commands/query_flags.cc cli/commands/ranking.cc cli/commands/sending.cc
          cli/commands/enrich.cc cli/commands/enriching_sink.cc cli/commands/tag_files.cc
          cli/commands/tags.cc cli/output/feature_printer.cc
  # The linker keeps the first copy of an inline function, so unoptimised libraries come last.
  PRIVATE twohop_reader twohop_generator twohop_client twohop_common twohop_flags
          absl::synchronization)
