twohop_test(server_test
  SOURCES batch_decoder_test.cc config_test.cc damage_test.cc fault_test.cc kafka_test.cc
          restart_test.cc writer_test.cc ../support/memory_directory.cc
  PRIVATE twohop_config twohop_kafka twohop_proto twohop_storage)
