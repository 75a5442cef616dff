# These need a broker, so scripts/test-kafka runs them, and ctest does not.
twohop_library(twohop_broker_support SOURCES broker.cc other_producer.cc test_topic.cc
               PUBLIC twohop_daemon_support twohop_kafka)
twohop_program(kafka_test
  SOURCES absent_topic_test.cc change_capture_test.cc enrich_test.cc failover_test.cc failures_test.cc
          large_messages_test.cc order_test.cc partitions_test.cc replicas_test.cc security_test.cc
          settings_test.cc stalls_test.cc strangers_test.cc upgrade_test.cc windows_test.cc
  PRIVATE twohop_broker_support GTest::gmock_main)
# A script that runs twohopd with a wrong clock.
add_library(clock_ahead MODULE EXCLUDE_FROM_ALL clock_ahead.cc)
set(daemon_ahead ${CMAKE_CURRENT_BINARY_DIR}/twohopd-ahead)
file(GENERATE OUTPUT ${daemon_ahead}
     CONTENT "#!/bin/sh\nLD_PRELOAD='$<TARGET_FILE:clock_ahead>' exec '$<TARGET_FILE:twohopd>' \"$@\"\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
add_dependencies(kafka_test clock_ahead)
target_compile_definitions(kafka_test PRIVATE TWOHOP_DAEMON_AHEAD="${daemon_ahead}")
target_compile_options(twohop_broker_support PRIVATE -O1)
target_compile_options(kafka_test PRIVATE -O0)
set_target_properties(twohop_broker_support kafka_test PROPERTIES
                      EXCLUDE_FROM_ALL ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
