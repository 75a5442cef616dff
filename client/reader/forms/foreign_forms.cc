#include <algorithm>
#include <array>
#include <string>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"
#include "client/reader/forms/forms.h"

namespace twohop {
namespace {

struct Opening {
  std::string_view start;  // In lower case, with one space between words and a line end after.
  std::string_view form;
};

constexpr auto kOpenings = std::to_array<Opening>({
    {"graph [", "GML"},
    {"graph[", "GML"},
    {"graph\n", "GML"},
    {"creator \"", "GML"},
    {"<graphml", "GraphML"},
    {"<gexf", "GEXF"},
    {"<!doctype html", "an HTML page"},
    {"<html", "an HTML page"},
    {"<?xml", "XML"},
    {"<!--", "XML"},
    {"digraph ", "Graphviz DOT"},
    {"digraph{", "Graphviz DOT"},
    {"digraph\n", "Graphviz DOT"},
    {"strict graph ", "Graphviz DOT"},
    {"strict digraph ", "Graphviz DOT"},
    {"nodedef>", "GDF"},
    {"dl n=", "UCINET DL"},
    {"dl n =", "UCINET DL"},
    {"dl\n", "UCINET DL"},
    {"leda.graph", "LEDA"},
    {"(tlp ", "Tulip TLP"},
    {"@prefix ", "RDF Turtle"},
    {"version https://git-lfs", "a Git LFS pointer"},
});

std::string NormalLine(std::string_view text) {
  std::string line = LowerAscii(TrimPadding(text)) + '\n';
  std::ranges::replace(line, '\t', ' ');
  line.erase(std::ranges::unique(line, [](char a, char b) { return a == ' ' && b == ' '; }).begin(),
             line.end());
  return line;
}

// Comments that start with "c", then a problem line such as "p edge 5 7".
bool IsDimacs(const Sample& sample) {
  for (const SavedLine& saved : sample.body()) {
    const std::string line = NormalLine(saved.text);
    if (line == "\n" || line == "c\n" || line.starts_with("c ")) continue;
    return line.starts_with("p ") && std::ranges::count(line, ' ') == 3 && !IsDigit(line[2]) &&
           IsDigit(line[line.size() - 2]);
  }
  return false;
}

std::string_view FormByKeywords(const Sample& sample) {
  const std::string first = NormalLine(sample.first_text());
  if (first.starts_with("<?xml") || first.starts_with("<!--")) {
    for (const SavedLine& line : sample.body()) {
      if (line.text.find("<graphml") != std::string::npos) return "GraphML";
      if (line.text.find("<gexf") != std::string::npos) return "GEXF";
    }
  }
  for (const Opening& opening : kOpenings) {
    if (first.starts_with(opening.start)) return opening.form;
  }
  if (first.starts_with("graph") &&
      (first.ends_with("{\n") || first.find("--") != std::string::npos) &&
      first.find('{') != std::string::npos) {
    return "Graphviz DOT";
  }
  if (first.starts_with('<') && first.ends_with(" .\n")) return "RDF N-Triples";
  return IsDimacs(sample) ? "DIMACS" : "";
}

}  // namespace

absl::Status RefuseForeignForm(const Sample& sample, const EdgeOutput& out) {
  if (const std::string_view form = FormByKeywords(sample); !form.empty()) {
    return out.Error(
        sample.first_number(),
        fmt::format("this is {}, which twohop does not read; convert it to an edge list", form));
  }
  const std::string_view form = out.options().columns ? "" : AdjacencyForm(sample);
  if (form.empty()) return absl::OkStatus();
  return out.Error(sample.first_number(),
                   fmt::format("this looks like {}, which twohop does not read; convert it to an "
                               "edge list, or pass --columns 1,2 if it is one",
                               form));
}

}  // namespace twohop
