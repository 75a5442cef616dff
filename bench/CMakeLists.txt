twohop_program(twohop-bench
  SOURCES main.cc workload.cc
          paper/coverage.cc paper/evaluation.cc paper/rank_statistics.cc paper/trials.cc paper/truth.cc
          recommend/hits.cc recommend/times.cc release/comparison.cc
          speed/cache_lines.cc speed/core_run.cc speed/daemon.cc speed/deletions.cc speed/ingest.cc
          speed/kafka.cc speed/networkit.cc speed/partitions.cc speed/peer.cc speed/queries.cc
          speed/calls.cc speed/lists.cc speed/memory.cc speed/snapshots.cc speed/ties.cc
          speed/callers.cc speed/enrich.cc speed/tags.cc speed/watchers.cc speed/window.cc speed/yardsticks.cc
  PRIVATE twohop_broker_support twohop_config twohop_reader absl::flags absl::flags_parse hwy::hwy)

# This target is only for the linters and editors. scripts/bench builds release/probe as a project.
twohop_program(twohop-probe SOURCES release/probe/probe.cc PRIVATE twohop_client twohop_core fmt::fmt)

set_target_properties(twohop-bench twohop-probe PROPERTIES EXCLUDE_FROM_ALL ON)
