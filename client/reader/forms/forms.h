// The forms of edge file. For each, one function tells it from the first lines, and another reads
// the whole file and returns a description of the form. A file in no other form is a table.

#pragma once

#include "client/reader/bytes/sample.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

bool IsMatrixMarket(const Sample& sample);

// Reads each entry of a Matrix Market coordinate file as an edge from its row to its column, and
// checks the entries against the size line.
absl::StatusOr<std::string> ReadMatrixMarket(LineReader& lines, EdgeOutput& out);

bool IsPajek(const Sample& sample);

// Reads a Pajek network's edges, arcs and their list forms. A vertex's id is its label, or its
// number if it has none; the labels are held in memory.
absl::StatusOr<std::string> ReadPajek(LineReader& lines, EdgeOutput& out);

bool IsJsonLines(const Sample& sample);

// Reads an edge from the object or array on each line. The first one chooses the keys, as a header
// does. A number is an id as it is written.
absl::StatusOr<std::string> ReadJsonLines(LineReader& lines, EdgeOutput& out);

// Reads a file with an edge on each row: CSV, TSV or a plain edge list, with or without the
// comments of SNAP and KONECT.
absl::StatusOr<std::string> ReadTable(const Sample& sample, LineReader& lines, EdgeOutput& out);

// Fails, naming the form, if the sample is in a text form that would be misread as pairs.
// With --columns, forms that are detected only by the shape of their numbers are let through.
absl::Status RefuseForeignForm(const Sample& sample, const EdgeOutput& out);

// Returns the form's name if the rows list each vertex's neighbours and not edges: METIS, an
// adjacency list or an adjacency matrix. Otherwise it returns an empty string.
std::string_view AdjacencyForm(const Sample& sample);

}  // namespace twohop
