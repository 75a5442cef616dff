twohop_test(reader_test
  SOURCES actions_test.cc archives_test.cc bytes_test.cc columns_test.cc csv_field_test.cc
          documents_test.cc errors_test.cc check_test.cc forms_test.cc headers_test.cc
          id_lists_test.cc limits_test.cc lists_test.cc live_input_test.cc meaning_test.cc
          public_data_test.cc reading.cc schema_test.cc tables_test.cc tags_test.cc
          times_test.cc
  PRIVATE twohop_reader LibArchive::LibArchive nlohmann_json::nlohmann_json)
