twohop_test(common_test SOURCES small_files_test.cc times_test.cc PRIVATE twohop_flags)
