#include <map>
#include <vector>

#include <fmt/core.h>

#include "client/reader/documents/documents.h"
#include "client/reader/documents/record_reader.h"
#include "client/reader/documents/xml_parser.h"
#include "client/reader/edges/vertex_labels.h"

namespace twohop {
namespace {

// GraphML and GEXF differ only in the names of a few attributes.
class XmlGraphReader final : public XmlHandler {
 public:
  explicit XmlGraphReader(EdgeOutput& out) : out_(out) {}

  absl::Status Start(const XmlElement& element) override {
    if (element.parent.empty()) return StartRoot(element);
    if (element.name == "edge" && (element.parent == "graph" || element.parent == "edges")) {
      return StartEdge(element);
    }
    if (element.name == "graph") return StartGraph(element);
    if (element.name == "hyperedge") {
      return out_.BadLine(element.line, "a hyperedge is no pair of vertices");
    }
    if (element.name == "key" && element["for"] == "node" && element["attr.name"] == "name")
      name_key_ = element["id"];
    // igraph calls its nodes n0, n1 and so on, in every file, and keeps their names apart.
    if (element.name == "node" && !name_key_.empty())
      numbered_node_ = element["id"] == fmt::format("n{}", nodes_++) ? element["id"] : "";
    if (element.name == "data") data_key_ = element["key"];
    if (reads_attributes_) StartAttribute(element);
    return absl::OkStatus();
  }

  absl::Status End(const XmlElement& element, std::string_view text) override {
    if (element.name == "graph") defaults_.pop_back();
    if (element.name == "data" && element.parent == "node" && data_key_ == name_key_ &&
        !numbered_node_.empty() && !text.empty()) {
      return labels_.Declare(element.line, numbered_node_, text);
    }
    if (!in_edge_) return absl::OkStatus();
    if (reads_attributes_ && element.name == "data" && element.parent == "edge") {
      AddAttribute(data_key_, FirstFilledLine(text));
    }
    return element.name == "edge" ? EndEdge() : absl::OkStatus();
  }

  absl::StatusOr<std::string> Finish() {
    TWOHOP_TRY(records_.Finish());
    return form_ + records_.description();
  }

 private:
  absl::Status StartRoot(const XmlElement& root) {
    if (root.name != "graphml" && root.name != "gexf") {
      return out_.Error(root.line, fmt::format("this is XML whose root is {}, and neither GraphML "
                                               "nor GEXF; convert it to an edge list",
                                               Quoted(root.name)));
    }
    form_ = root.name == "gexf" ? "GEXF" : "GraphML";
    return absl::OkStatus();
  }

  absl::Status StartGraph(const XmlElement& graph) {
    if (defaults_.empty() && std::exchange(has_graph_, true)) {
      return out_.Error(graph.line, "a second graph starts here; split the file");
    }
    defaults_.push_back(form_ == "GEXF"
                            ? DirectionOf(graph["defaultedgetype"], Direction::kSymmetric)
                            : DirectionOf(graph["edgedefault"], Direction::kUnstated));
    return absl::OkStatus();
  }

  absl::Status StartEdge(const XmlElement& element) {
    // In GraphML an edge may hold a graph of its own.
    if (in_edge_) TWOHOP_TRY(EndEdge());
    if (!element.Find("source") || !element.Find("target")) {
      return out_.BadLine(element.line, "the edge lacks its source or its target");
    }
    in_edge_ = true;
    edge_.Start(element.line);
    for (const char* end : {"source", "target"}) {
      edge_.Add(end, name_key_.empty() ? element[end]
                                       : labels_.IdOf(element.line, std::string(element[end])));
    }
    const Direction usual = defaults_.empty() ? Direction::kUnstated : defaults_.back();
    edge_.direction = DirectionOf(element["type"], DirectedIf(element["directed"], usual));
    if (reads_attributes_) AddGexfTimes(element);
    return absl::OkStatus();
  }

  absl::Status EndEdge() {
    in_edge_ = false;
    return records_.Add(edge_);
  }

  void StartAttribute(const XmlElement& element) {
    if (element.name == "attributes") declares_for_edges_ = element["class"] == "edge";
    const bool declares = element.name == "key"
                              ? element["for"] != "node"
                              : element.name == "attribute" && declares_for_edges_;
    if (declares && names_.size() < Record::kMaxFields) {
      const std::string_view name = element.Find("attr.name").value_or(element["title"]);
      names_.emplace(element["id"].substr(0, kMaxFileIdBytes), name.substr(0, kMaxFileIdBytes));
    }
    if (!in_edge_) return;
    if (element.name == "attvalue") {
      AddAttribute(element.Find("for").value_or(element["id"]), element["value"]);
    }
    if (element.name == "spell") AddGexfTimes(element);
  }

  // An edge that is there during several spells keeps the latest.
  void AddGexfTimes(const XmlElement& element) {
    const auto time = [](std::string_view text) { return TimeParser().Parse(text).value_or(0); };
    for (const char* name : {"start", "timestamp"}) {
      const std::optional<std::string_view> value = element.Find(name);
      const RecordField* before = edge_.Find(name);
      if (value && (before == nullptr || time(*value) >= time(before->value)))
        edge_.Set(name, *value);
    }
  }

  void AddAttribute(std::string_view key, std::string_view value) {
    const auto declared = names_.find(key);
    const bool has_name = declared != names_.end() && !declared->second.empty();
    const std::string_view name = has_name ? declared->second : key;
    if (name != "source" && name != "target") edge_.Set(name, value);
  }

  EdgeOutput& out_;
  RecordReader records_{RecordReader::Origin::kGraphDocument, out_};
  const bool reads_attributes_ = out_.options().ReadsTimes();
  std::string form_;
  bool has_graph_ = false;
  std::vector<Direction> defaults_;                        // One for each graph that is open.
  std::map<std::string, std::string, std::less<>> names_;  // Of the edges' attributes, by key.
  bool declares_for_edges_ = false;
  Record edge_;
  bool in_edge_ = false;
  std::string data_key_;
  std::string name_key_;  // That of the nodes' attribute "name".
  uint64_t nodes_ = 0;
  std::string numbered_node_;  // The id of the last node, if that only numbers it.
  VertexLabels<std::string> labels_{out_};
};

}  // namespace

bool IsXml(std::string_view head) {
  constexpr std::array kOpenings = {"<?xml", "<!--", "<!doctype g", "<graphml", "<gexf"};
  const std::string start = LowerAscii(FirstFilledLine(head).substr(0, 20));
  return std::ranges::any_of(kOpenings, [&](const char* word) { return start.starts_with(word); });
}

absl::StatusOr<std::string> ReadXmlGraph(LineReader& lines, EdgeOutput& out) {
  XmlGraphReader reader(out);
  const auto next = [&] { return absl::StatusOr<std::string_view>(lines.NextBytes()); };
  TWOHOP_TRY(ParseXml(lines.name(), lines.has_encoding(), next, reader));
  return reader.Finish();
}

}  // namespace twohop
