file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
twohop_library(twohop_reader
  SOURCES ${sources}
  PUBLIC twohop_common absl::cord absl::strings
  PRIVATE absl::flat_hash_set absl::node_hash_map EXPAT::EXPAT LibArchive::LibArchive rapidjson
          utf8cpp ZLIB::ZLIB)
target_compile_definitions(twohop_reader PRIVATE ZLIB_CONST)
