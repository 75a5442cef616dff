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
    {"<!doctype html", "an HTML page"},
    {"<html", "an HTML page"},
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
});

std::string NormalLine(std::string_view text) {
  std::string line = LowerAscii(TrimPadding(text)) + '\n';
  std::ranges::replace(line, '\t', ' ');
  line.erase(std::ranges::unique(line, [](char a, char b) { return a == ' ' && b == ' '; }).begin(),
             line.end());
  return line;
}

std::string_view FormByKeywords(const Sample& sample) {
  const std::string first = NormalLine(sample.first_text());
  for (const Opening& opening : kOpenings) {
    if (first.starts_with(opening.start)) return opening.form;
  }
  if (first.starts_with("graph") &&
      (first.ends_with("{\n") || first.find("--") != std::string::npos) &&
      first.find('{') != std::string::npos) {
    return "Graphviz DOT";
  }
  return first.starts_with('<') && first.ends_with(" .\n") ? "RDF N-Triples" : "";
}

}  // namespace

absl::Status RefuseForeignForm(const Sample& sample, const EdgeOutput& out) {
  if (sample.first_text().starts_with("version https://git-lfs")) {
    return out.Error(
        sample.first_number(),
        "this is a Git LFS pointer, and not the file itself; run 'git lfs pull' in its "
        "repository");
  }
  const std::string_view form = FormByKeywords(sample);
  if (form.empty()) return absl::OkStatus();
  return out.Error(
      sample.first_number(),
      fmt::format("this is {}, which twohop does not read; convert it to an edge list", form));
}

}  // namespace twohop
