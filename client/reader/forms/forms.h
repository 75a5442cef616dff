// The forms of edge file that are read line by line. For each, one function tells it from the first
// lines, and another reads the whole file and returns a description of the form. A file in no other
// form is a table.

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

bool IsDimacs(const Sample& sample);

// Reads the "e" and "a" lines of a DIMACS graph, and checks them against its problem line.
absl::StatusOr<std::string> ReadDimacs(LineReader& lines, EdgeOutput& out);

// Reads an edge from the object or array on each line. The first one chooses the keys, as a header
// does. A number is an id as it is written.
absl::StatusOr<std::string> ReadJsonLines(const Sample& sample, LineReader& lines, EdgeOutput& out);

// Tells by the options, or else by the shape of the rows, whether each is an edge or a list of
// neighbours. Fails, with the option for each, if it could be either.
absl::StatusOr<RowForm> DetectRowForm(const Sample& sample, const EdgeOutput& out);

// Reads each edge of a METIS graph once, and checks that both of its ends list it.
absl::StatusOr<std::string> ReadMetis(LineReader& lines, EdgeOutput& out);

// Reads an edge from the first id on each row to each of the others.
absl::StatusOr<std::string> ReadAdjacencyList(const Sample& sample, LineReader& lines,
                                              EdgeOutput& out);

// Reads a file with an edge on each row: CSV, TSV or a plain edge list, with or without the
// comments of SNAP and KONECT.
absl::StatusOr<std::string> ReadTable(const Sample& sample, LineReader& lines, EdgeOutput& out);

// Fails, naming the form, if the sample is in a text form that would be misread as pairs.
absl::Status RefuseForeignForm(const Sample& sample, const EdgeOutput& out);

}  // namespace twohop
