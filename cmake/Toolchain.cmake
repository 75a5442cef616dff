# Compiler settings, and the two functions that every target is declared with.

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  find_program(CCACHE ccache)
  if(CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
                                    CCACHE_NOHASHDIR=1 ${CCACHE})
  endif()
  # With the clone's path in __FILE__, ccache would miss in any other clone.
  add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

# Fused multiply-adds would make estimates differ in the last bit from one CPU to another.
add_compile_options(-ffp-contract=off)

# GCC 12 sees an overlapping copy in every "literal" + std::string (its bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)

if(TWOHOP_SANITIZE)
  add_compile_options(-fsanitize=${TWOHOP_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -O1 -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${TWOHOP_SANITIZE})
endif()
if(TWOHOP_SANITIZE STREQUAL thread)
  # Or gRPC would call our instrumented copies of its inline functions, under locks that TSan cannot see.
  set(CMAKE_CXX_VISIBILITY_PRESET hidden)
endif()

# Each target is one translation unit. The headers of gRPC, Abseil and GoogleTest cost far more to
# parse than any one file here, and the core's hot loops get inlined across files. The price is that
# names in anonymous namespaces must differ within a target.
option(TWOHOP_UNITY "Compile each target as one translation unit" ON)

function(_twohop_configure target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${TWOHOP_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                                           -Wno-missing-field-initializers
                                           $<$<BOOL:${TWOHOP_WERROR}>:-Werror>)
endfunction()

# twohop_library(NAME SOURCES file... [PUBLIC library...] [PRIVATE library...])
function(twohop_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(${name} STATIC ${ARG_SOURCES})
  target_link_libraries(${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  target_compile_features(${name} PUBLIC cxx_std_20)
  _twohop_configure(${name})
endfunction()

# twohop_program(NAME SOURCES file... [PRIVATE library...])
function(twohop_program name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PRIVATE" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_link_libraries(${name} PRIVATE ${ARG_PRIVATE})
  _twohop_configure(${name})
endfunction()
