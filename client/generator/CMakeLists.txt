twohop_library(twohop_generator SOURCES power_law.cc PUBLIC absl::flat_hash_set)
