twohop_library(twohop_reader
  SOURCES edge_estimate.cc edge_reader.cc edges/edge_output.cc
          bytes/decompress.cc bytes/encodings.cc bytes/file_source.cc bytes/line_reader.cc
          bytes/sample.cc bytes/text.cc bytes/text_source.cc
          forms/adjacency.cc forms/foreign_forms.cc forms/json_lines.cc forms/json_record.cc
          forms/matrix_market.cc forms/pajek.cc forms/table.cc
          table/column_checks.cc table/column_choice.cc table/column_names.cc table/header.cc
          table/layout.cc table/row_splitter.cc table/sample_rows.cc table/separator.cc
  PUBLIC twohop_common absl::strings
  PRIVATE LibArchive::LibArchive nlohmann_json::nlohmann_json
          utf8cpp ZLIB::ZLIB)
target_compile_definitions(twohop_reader PRIVATE ZLIB_CONST)
