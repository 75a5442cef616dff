# The console's files, as a library. They are served as they are written, so the build needs no Node.

set(web ${CMAKE_CURRENT_SOURCE_DIR}/web)
file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${web} web/*.css web/*.html web/*.js web/*.svg)
list(TRANSFORM files PREPEND ${web}/ OUTPUT_VARIABLE paths)
add_custom_command(
  OUTPUT console_files.cc
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${web} "-DFILES=${files}" -DOUTPUT=console_files.cc
          -P ${CMAKE_CURRENT_SOURCE_DIR}/Embed.cmake
  DEPENDS Embed.cmake ${paths}
  COMMENT "Embedding the console"
  VERBATIM)

add_library(twohop_console STATIC console_files.cc)
target_include_directories(twohop_console PRIVATE ${PROJECT_SOURCE_DIR})
# Generated code is not linted.
set_target_properties(twohop_console PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
