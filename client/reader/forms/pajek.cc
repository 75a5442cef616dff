#include <algorithm>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "client/reader/edges/vertex_labels.h"
#include "client/reader/forms/forms.h"

namespace twohop {
namespace {

// Takes the first word off `rest`. Pajek's quotes have no escapes.
std::string_view TakeWord(std::string_view& rest) {
  rest = TrimPadding(rest);
  const bool quoted = rest.starts_with('"') && rest.find('"', 1) != std::string_view::npos;
  if (quoted) rest.remove_prefix(1);
  const std::string_view word = rest.substr(0, rest.find_first_of(quoted ? "\"" : " \t"));
  rest.remove_prefix(word.size() + (quoted ? 1 : 0));
  return word;
}

class PajekReader {
 public:
  explicit PajekReader(EdgeOutput& out) : out_(out) {}

  absl::Status ReadLine(const Line& line) {
    if (IsBlankOrComment(line.text)) return absl::OkStatus();
    const std::string_view text = TrimPadding(line.text);
    if (text.starts_with('*')) return StartSection(line.number, text);
    if (section_ == Section::kOther) return absl::OkStatus();
    if (section_ == Section::kVertices) return ReadVertex(line.number, text);
    return ReadLinks(line.number, text);
  }

 private:
  enum class Section : uint8_t { kOther, kVertices, kPairs, kLists };

  absl::Status StartSection(uint64_t number, std::string_view rest) {
    const std::string keyword = LowerAscii(TakeWord(rest));
    // In a project file, these hold a value for each vertex under a *Vertices line of their own.
    const bool is_values = ListHolds(" *partition *vector *permutation *cluster ", keyword);
    const bool was_values = std::exchange(in_values_, is_values);
    section_ = Section::kOther;
    if (is_values || keyword == "*network" || (keyword == "*vertices" && was_values)) {
      return absl::OkStatus();
    }
    if (keyword == "*vertices") {
      if (vertices_) return out_.Error(number, "a second network starts here; split the file");
      vertices_ = ParseCount(TakeWord(rest));
      section_ = Section::kVertices;
      return vertices_ ? absl::OkStatus() : out_.Error(number, "expected a count after *Vertices");
    }
    const bool arcs = keyword == "*arcs" || keyword == "*arcslist";
    if (!arcs && keyword != "*edges" && keyword != "*edgeslist") {
      return out_.Error(number,
                        "this Pajek section is not one that twohop reads; save the network "
                        "with *Edges or *Arcs, and not as a *Matrix");
    }
    section_ = keyword.ends_with("list") ? Section::kLists : Section::kPairs;
    direction_ = arcs ? Direction::kDirected : Direction::kSymmetric;
    return absl::OkStatus();
  }

  absl::Status ReadVertex(uint64_t number, std::string_view rest) {
    const std::optional<uint64_t> vertex = ParseCount(TakeWord(rest));
    if (!vertex) return out_.BadLine(number, "expected a vertex's number and its label");
    rest = TrimPadding(rest);
    if (rest.starts_with('"') && std::ranges::count(rest, '"') == 1) {
      return out_.BadLine(number, "a quote is never closed");
    }
    const std::string_view label = TakeWord(rest);
    return label.empty() ? absl::OkStatus() : labels_.Declare(number, *vertex, label);
  }

  // Unset if `word` is not the number of a vertex.
  std::optional<std::string> IdOf(uint64_t number, std::string_view word) {
    const std::optional<uint64_t> vertex = ParseCount(word);
    if (!vertex || (vertices_ && *vertex > *vertices_ && labels_.Find(*vertex) == nullptr)) {
      return std::nullopt;
    }
    return labels_.IdOf(number, *vertex);
  }

  absl::Status ReadLinks(uint64_t number, std::string_view text) {
    // Declared only now, since Pajek writes an empty *Arcs section into undirected networks.
    out_.DeclareDirection(direction_);
    const auto bad_line = [&] {
      return out_.BadLine(
          number, fmt::format("expected the numbers of declared vertices, found {}", Quoted(text)));
    };
    std::string_view rest = text;
    const std::optional<std::string> source = IdOf(number, TakeWord(rest));
    if (!source || (rest.empty() && section_ == Section::kPairs)) return bad_line();
    while (!rest.empty()) {
      const std::optional<std::string> target = IdOf(number, TakeWord(rest));
      if (!target) return bad_line();
      absl::Status status = out_.Edge(number, *source, *target);
      if (!status.ok() || section_ == Section::kPairs) return status;
    }
    return absl::OkStatus();
  }

  EdgeOutput& out_;
  Section section_ = Section::kOther;
  bool in_values_ = false;
  Direction direction_ = Direction::kUnstated;
  std::optional<uint64_t> vertices_;
  VertexLabels<uint64_t> labels_{out_};
};

}  // namespace

bool IsPajek(const Sample& sample) {
  std::string_view rest = sample.first_text();
  return ListHolds(" *vertices *network *edges *arcs *edgeslist *arcslist ",
                   LowerAscii(TakeWord(rest)));
}

absl::StatusOr<std::string> ReadPajek(LineReader& lines, EdgeOutput& out) {
  TWOHOP_TRY(out.DeclareNoColumns("Pajek"));
  PajekReader reader(out);
  for (Line line; lines.Next(line);) TWOHOP_TRY(reader.ReadLine(line));
  return "Pajek";
}

}  // namespace twohop
