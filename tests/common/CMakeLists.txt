twohop_test(common_test SOURCES plain_number_test.cc small_files_test.cc times_test.cc PRIVATE twohop_flags)
