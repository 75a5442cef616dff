file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
twohop_test(core_test HEAVY SOURCES ${sources} PRIVATE twohop_reader absl::str_format hwy::hwy)
