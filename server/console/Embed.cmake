# Writes the definition of ConsoleFiles(): cmake -DFOLDER=web -DFILES="a.js;b.css" -DOUTPUT=x.cc -P Embed.cmake

set(entries "")
foreach(path IN LISTS FILES)
  file(SIZE "${FOLDER}/${path}" size)
  file(READ "${FOLDER}/${path}" bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "    {\"${path}\", {\"${bytes}\", ${size}}},\n")
endforeach()

file(WRITE "${OUTPUT}" "#include \"server/console/console_files.h\"

std::span<const twohop::ConsoleFile> twohop::ConsoleFiles() {
  static constexpr ConsoleFile kFiles[] = {
${entries}  };
  return kFiles;
}
")
