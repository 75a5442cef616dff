// The forms of edge file that are read line by line. For each, one function tells it from the first
// lines, and another reads the whole file and returns a description of the form. A file in no other
// form is a table.

#pragma once

#include <span>
#include <vector>

#include "client/reader/bytes/sample.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

using Words = std::vector<std::string_view>;

inline constexpr std::string_view kBlanks = " \t";
// What may stand between the numbers in a list of neighbours.
inline constexpr std::string_view kListGaps = " \t,;";

// Replaces `words` with the pieces of `line` between runs of `gaps`. Quotes mean nothing.
inline void SplitWords(std::string_view line, std::string_view gaps, Words& words) {
  const auto is_gap = [gaps](char c) { return !IsDigit(c) && std::ranges::count(gaps, c) > 0; };
  line = TrimPadding(line);
  words.clear();
  for (const char* at = line.begin(); at != line.end();) {
    const char* start = std::find_if_not(at, line.end(), is_gap);
    at = std::find_if(start, line.end(), is_gap);
    if (at != start) words.emplace_back(start, at);
  }
}

// An edge for each entry of a coordinate file, from its row to its column.
bool IsMatrixMarket(const Sample& sample);
absl::StatusOr<std::string> ReadMatrixMarket(LineReader& lines, EdgeOutput& out);

// A vertex's id is its label, or its number if it has none. The labels are held in memory.
bool IsPajek(const Sample& sample);
absl::StatusOr<std::string> ReadPajek(LineReader& lines, EdgeOutput& out);

// The "e" and "a" lines, which must agree with the problem line.
bool IsDimacs(const Sample& sample);
absl::StatusOr<std::string> ReadDimacs(LineReader& lines, EdgeOutput& out);

// Each edge is listed at both of its ends, and is sent once. `rows` include the blank ones.
enum class MetisFit : uint8_t { kNo, kPossible, kSure };
MetisFit FitMetis(std::span<const Words> rows, bool complete);
absl::StatusOr<std::string> ReadMetis(LineReader& lines, EdgeOutput& out);

// Tells by the options, or else by the shape of the rows, whether each is an edge or a list of
// neighbours. Stops if it could be either.
absl::StatusOr<RowForm> DetectRowForm(const Sample& sample, const EdgeOutput& out);

// An edge from the first id on each row to each of the others.
absl::StatusOr<std::string> ReadAdjacencyList(const Sample& sample, LineReader& lines,
                                              EdgeOutput& out);

// An edge on each row: CSV, TSV or a plain list, with or without the comments of SNAP and KONECT.
absl::StatusOr<std::string> ReadTable(const Sample& sample, LineReader& lines, EdgeOutput& out);

}  // namespace twohop
