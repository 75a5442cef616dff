twohop_test(server_test
  SOURCES config/flags_test.cc config/machine_test.cc
          kafka/change_events_test.cc
          kafka/kafka_settings_test.cc kafka/merger_test.cc kafka/pending_acks_test.cc
          kafka/snapshot_set_test.cc kafka/split_request_test.cc
          kafka/json_keys_test.cc kafka/topic_message_test.cc kafka/topic_position_test.cc
          memory/memory_budget_test.cc memory/waiting_line_test.cc
          storage/damage_test.cc storage/fault_test.cc storage/restart_test.cc storage/snapshot_test.cc
          storage/tags_test.cc
          write/batch_decoder_test.cc write/window_test.cc write/write_path_test.cc
          write/wrong_clock_test.cc
          ../support/memory_directory.cc
  PRIVATE twohop_config twohop_kafka twohop_reader nlohmann_json::nlohmann_json twohop_proto twohop_storage)
