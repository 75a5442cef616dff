file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
twohop_library(twohop_core
  SOURCES ${sources}
  PUBLIC absl::statusor
  PRIVATE absl::flat_hash_map hwy::hwy PkgConfig::utf8proc Threads::Threads
          $<BUILD_INTERFACE:PkgConfig::xxhash> $<BUILD_INTERFACE:utf8cpp>)
target_include_directories(twohop_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
add_library(twohop::core ALIAS twohop_core)

# Highway includes these files by name, so each must be a translation unit of its own.
set_source_files_properties(sketch/registers.cc store/occupied_slots.cc
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(twohop_core PRIVATE XXH_INLINE_ALL)
