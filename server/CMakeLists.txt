# The write path, the memory budget and the data directory. It does not use gRPC, so tests and fuzzers
# can link it alone.
twohop_library(twohop_storage
  SOURCES config/message_fields.cc memory/call_memory.cc memory/memory_budget.cc memory/memory_ledger.cc
          memory/waiting_line.cc
          storage/file_header.cc storage/files.cc storage/local_log.cc storage/logged_batch.cc
          storage/log_replay.cc storage/log_writer.cc storage/posix_directory.cc storage/record.cc
          storage/recovery.cc storage/replayer.cc storage/snapshot_format.cc storage/snapshot_import.cc
          storage/snapshot_output.cc storage/snapshot_reader.cc storage/snapshot_scheduler.cc
          storage/snapshot_writer.cc storage/start_up_check.cc
          write/applier.cc write/batch_decoder.cc write/batch_parts.cc write/tag_names.cc
          write/time_keeper.cc
          write/window_change.cc write/window_clock.cc write/write_path.cc
  PUBLIC twohop_common twohop_core spdlog::spdlog
  PRIVATE absl::time PkgConfig::xxhash protobuf::libprotobuf)

twohop_library(twohop_kafka
  SOURCES kafka/batcher.cc kafka/consumer.cc kafka/consumer_truncate.cc kafka/followed_tables.cc
          kafka/from_kafka.cc kafka/group_settings.cc kafka/kafka_log_group.cc kafka/roll_call.cc
          kafka/json_id.cc kafka/json_keys.cc kafka/json_message.cc kafka/json_outline.cc
          kafka/json_row.cc kafka/kafka_client.cc kafka/kafka_failure.cc kafka/kafka_log.cc
          kafka/kafka_log_start.cc kafka/kafka_settings.cc kafka/merger.cc kafka/producer.cc
          kafka/snapshot_set.cc kafka/split_request.cc kafka/topic_inspector.cc
          kafka/topic_message.cc kafka/topic_position.cc kafka/topic_progress.cc
          kafka/topic_reader.cc kafka/topic_reader_fetch.cc kafka/unpack_limit.cc
  PUBLIC twohop_storage absl::flat_hash_map PkgConfig::rdkafka
  PRIVATE twohop_proto absl::str_format nlohmann_json::nlohmann_json PkgConfig::xxhash ZLIB::ZLIB
          ${CMAKE_DL_LIBS})

twohop_library(twohop_config
  SOURCES config/flags.cc config/machine.cc config/window_flags.cc
  PUBLIC twohop_storage
  PRIVATE twohop_flags)

add_subdirectory(console)

twohop_program(twohopd
  SOURCES daemon.cc main.cc served_graph.cc
          http/connect_call.cc http/connections.cc http/http_server.cc http/json_codec.cc
          http/routes.cc http/same_origin.cc
          observe/auditor.cc observe/fatal_signals.cc observe/graph_metrics.cc observe/logging.cc
          observe/metrics.cc observe/metrics_endpoint.cc
          peers/counting_log.cc peers/peer_calls.cc peers/peer_client.cc peers/peer_service.cc
          rpc/access.cc rpc/ask.cc rpc/backend.cc rpc/enrich.cc rpc/event_loop.cc rpc/generic_call.cc
          rpc/evidence.cc rpc/export.cc rpc/filters.cc rpc/grpc_service.cc rpc/health.cc rpc/in_parts.cc
          rpc/ingest_stream.cc rpc/management.cc rpc/member_pages.cc rpc/messages.cc
          rpc/open_lists.cc rpc/queries.cc rpc/ranking_feed.cc rpc/raw_request.cc rpc/read_pacer.cc
          rpc/recommend.cc rpc/rpc_server.cc rpc/similar.cc rpc/stream_service.cc rpc/tags.cc rpc/tokens.cc
  # The linker keeps the first copy of an inline function, so the unoptimised twohop_flags, which
  # twohop_config brings in, must follow these.
  PRIVATE twohop_core twohop_storage twohop_kafka twohop_config twohop_console twohop_peer_proto
          absl::symbolize absl::synchronization gRPC::grpc++_reflection
          nlohmann_json::nlohmann_json OpenSSL::Crypto PkgConfig::microhttpd prometheus-cpp::pull)
