// The forms that hold a graph as one nested document. Each is streamed, and each reader returns a
// description of the form.

#pragma once

#include <string>
#include <string_view>

#include "client/reader/bytes/sample.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

// Reads the sheet of --member, or else the one that ChooseMember picks among those with cells.
absl::StatusOr<std::string> ReadWorkbook(LineReader& file, EdgeOutput& out);

// Whether a text that starts with `head` is XML.
bool IsXml(std::string_view head);

// Reads GraphML or GEXF, and refuses other XML. A vertex's id is its `id` attribute, unless that
// only numbers a node that has a name.
absl::StatusOr<std::string> ReadXmlGraph(LineReader& lines, EdgeOutput& out);

// Whether a line starts like a JSON object or array, and not like an id in brackets.
bool StartsJson(std::string_view line);

// Whether a text that starts with `head` is JSON, but has no whole record on each line.
bool IsJsonDocument(std::string_view head);

// Reads an array of records, or the list of edges in node-link JSON, or records that span lines.
absl::StatusOr<std::string> ReadJsonDocument(LineReader& lines, EdgeOutput& out);

// Reads an edge from the object or array on each line.
absl::StatusOr<std::string> ReadJsonLines(const Sample& sample, LineReader& lines, EdgeOutput& out);

bool IsGml(const Sample& sample);

// A vertex's id is its label or name, or else its `id`. The labels are held in memory.
absl::StatusOr<std::string> ReadGml(LineReader& lines, EdgeOutput& out);

}  // namespace twohop
