#include <map>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/xml_parser.h"
#include "client/reader/documents/documents.h"
#include "client/reader/records/record_reader.h"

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
    if (reads_attributes_) StartAttribute(element);
    return absl::OkStatus();
  }

  absl::Status End(const XmlElement& element, std::string_view text) override {
    if (element.name == "graph") defaults_.pop_back();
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
                                               Excerpt(root.name)));
    }
    form_ = root.name == "gexf" ? "GEXF" : "GraphML";
    if (out_.options().columns) out_.Notice(0, "--columns does not apply to " + form_);
    return absl::OkStatus();
  }

  static Direction DirectionOf(std::string_view word, Direction otherwise) {
    if (word == "directed" || word == "true" || word == "1") return Direction::kDirected;
    const bool both_ways =
        word == "undirected" || word == "mutual" || word == "false" || word == "0";
    return both_ways ? Direction::kSymmetric : otherwise;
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
    edge_.Add("source", element["source"]);
    edge_.Add("target", element["target"]);
    edge_.direction = DirectionOf(element[form_ == "GEXF" ? "type" : "directed"],
                                  defaults_.empty() ? Direction::kUnstated : defaults_.back());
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
    if (element.name == "data") data_key_ = element["key"];
    if (element.name == "attvalue") {
      AddAttribute(element.Find("for").value_or(element["id"]), element["value"]);
    }
    if (element.name == "spell") AddGexfTimes(element);
  }

  void AddGexfTimes(const XmlElement& element) {
    for (const char* name : {"start", "timestamp"}) {
      if (const auto value = element.Find(name)) Set(name, *value);
    }
  }

  void AddAttribute(std::string_view key, std::string_view value) {
    const auto declared = names_.find(key);
    const bool has_name = declared != names_.end() && !declared->second.empty();
    const std::string_view name = has_name ? declared->second : key;
    if (name != "source" && name != "target") Set(name, value);
  }

  // An edge that is there during several spells keeps the last.
  void Set(std::string_view name, std::string_view value) {
    for (RecordField& field : edge_.fields()) {
      if (field.key != name) continue;
      field.value = value.substr(0, kMaxFileIdBytes);
      return;
    }
    edge_.Add(name, value);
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
};

}  // namespace

absl::StatusOr<std::string> ReadXmlGraph(LineReader& lines, EdgeOutput& out) {
  TWOHOP_TRY(lines.DeclareEncoding(XmlEncoding(lines.Head())));
  XmlGraphReader reader(out);
  XmlParser parser(lines.name(), reader);
  for (;;) {
    const std::string_view bytes = lines.NextBytes();
    TWOHOP_TRY(parser.Feed(bytes));
    if (bytes.empty()) return reader.Finish();
  }
}

}  // namespace twohop
