twohop_test(end_to_end_test
  SOURCES access_test.cc api_test.cc ask_test.cc bulk_load_test.cc cli_test.cc connecting_test.cc
          deletions_test.cc durability_test.cc enrich_test.cc fraud_test.cc http_test.cc limits_test.cc
          metrics_test.cc neighbourhoods_test.cc parts_test.cc public_graphs_test.cc queries_test.cc
          recommend_test.cc tables_test.cc windows_test.cc
  PRIVATE twohop_common twohop_daemon_support absl::str_format)

# A sanitizer's shadow memory is resident too, and no budget can foresee it. So with one, only the
# test of overload runs, and it looks for crashes alone.
set(sanitized 1)
if(NOT TWOHOP_SANITIZE)
  set(sanitized 0)
  set(peak_tests memory/cases_test.cc memory/crowds_test.cc memory/random_mix_test.cc)
endif()
twohop_test(memory_limit_test HEAVY
  SOURCES memory/overload_test.cc ${peak_tests}
  PRIVATE twohop_daemon_support)
target_compile_definitions(memory_limit_test PRIVATE TWOHOP_SANITIZED=${sanitized})
