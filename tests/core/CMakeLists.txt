twohop_test(core_test HEAVY
  SOURCES accuracy_test.cc deletion_test.cc graph_test.cc image_test.cc partitions_test.cc
          questions_test.cc reference_test.cc settling_test.cc sketch_test.cc
  PRIVATE twohop_reader absl::str_format hwy::hwy)
