twohop_library(twohop_core
  SOURCES edge_batch.cc engine.cc graph.cc graph_options.cc graph_stats.cc
          image/edge_cursor.cc image/graph_image.cc image/graph_loader.cc image/shard_loader.cc
          memory/block_pool.cc memory/pages.cc
          query/audit.cc query/candidates.cc query/exact_set.cc query/harmonic.cc query/jaccard.cc
          query/peers.cc query/query.cc query/reach.cc query/set_sketch.cc query/similar.cc
          query/size.cc query/top.cc
          repair/deleter.cc repair/doubter.cc repair/mender.cc repair/unlinker.cc
          sketch/jaccard_estimator.cc sketch/registers.cc sketch/size_estimator.cc sketch/token.cc
          store/assemble.cc store/dictionary.cc store/key.cc store/neighbour_set.cc
          store/one_ball.cc store/shard_store.cc store/store.cc
          threads/team.cc threads/turn_lock.cc
          update/light_updates.cc update/linker.cc update/outbox.cc update/receiver.cc
          update/receiver_falls.cc update/resolver.cc update/rounds.cc update/shard.cc
          update/shards.cc update/top_heap.cc
  PUBLIC absl::statusor
  PRIVATE absl::flat_hash_map hwy::hwy Threads::Threads
          $<BUILD_INTERFACE:PkgConfig::xxhash> $<BUILD_INTERFACE:utf8cpp>)
target_include_directories(twohop_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
add_library(twohop::core ALIAS twohop_core)

# Highway includes this file by name, so it must be a translation unit of its own.
set_source_files_properties(sketch/registers.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(twohop_core PRIVATE XXH_INLINE_ALL)
