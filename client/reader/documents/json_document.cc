#include <algorithm>
#include <optional>
#include <vector>

#include <fmt/core.h>

#include "client/reader/documents/documents.h"
#include "client/reader/documents/json_parser.h"
#include "client/reader/documents/node_names.h"
#include "client/reader/documents/record_reader.h"

namespace twohop {
namespace {

constexpr std::string_view kEdgeListKeys = " links edges relationships ";
// JSON Graph Format and Cytoscape put the lists one level down, and graphology the direction.
constexpr std::string_view kWrapperKeys = " graph elements data options ";

std::vector<std::string> KeysOf(const Record& record) {
  std::vector<std::string> keys;
  for (const RecordField& field : record.fields()) keys.push_back(field.key);
  return keys;
}

// Whether `record` is one edge, and not a whole graph or a list of edges.
bool IsOneEdge(const Record& record) {
  const auto fields = record.fields();
  const auto is_nested = [](const RecordField& field) {
    return field.kind == RecordField::kNested;
  };
  if (record.is_array) return !fields.empty() && !is_nested(fields[0]);
  return std::ranges::none_of(fields, is_nested) ||
         (record.Find("nodes") == nullptr && !LikelyEnds(ParseNames(KeysOf(record))).empty());
}

// Whether an element of Cytoscape's is a node, since no two of its keys could be the ends of an
// edge.
bool IsNodeElement(const Record& element, const ReadOptions& options) {
  if (element.Find("source") != nullptr || element.Find("target") != nullptr) return false;
  if (const RecordField* group = element.Find("group"); group != nullptr && group->value == "nodes")
    return true;
  if (element.Find("id") == nullptr) return false;
  return !IsCertainHeader(KeysOf(element), options);
}

class JsonDocumentReader final : public JsonHandler {
 public:
  explicit JsonDocumentReader(EdgeOutput& out) : out_(out) {}

  absl::Status Scalar(std::string_view key, std::string_view text,
                      RecordField::Kind kind) override {
    const Part part = parts_.back();
    if (part == Part::kRecord || part == Part::kRecordData) record_.Add(key, text, kind);
    if (part == Part::kRoot) root_.Add(key, text, kind);
    if (part == Part::kRoot || part == Part::kWrapper) ReadDirection(key, text);
    if (part != Part::kEdges) return absl::OkStatus();
    return out_.BadLine(
        line_, fmt::format("expected an object or an array for each edge, found {}", Quoted(text)));
  }

  absl::Status Open(std::string_view key, bool is_array, uint64_t line) override {
    line_ = line;
    const Part part = parts_.empty() ? Part::kNothing : parts_.back();
    const Part opened = PartIn(part, key, is_array);
    if (opened == Part::kRoot) root_.Start(line);
    if (opened == Part::kRecord) record_.Start(line, is_array);
    if (opened == Part::kRecord) is_element_ = false;
    if (opened == Part::kRecordData && key == "data") is_element_ = true;
    if (opened == Part::kOther && part == Part::kRecord)
      record_.Add(key, "{}", RecordField::kNested);
    if (part == Part::kRoot) root_.Add(key, "{}", RecordField::kNested);
    if (opened == Part::kEdges && part != Part::kNothing) {
      if (has_edges_) return out_.Error(line, "a second list of edges starts here; split the file");
      form_ = "node-link JSON";
    }
    has_list_ = has_list_ || opened == Part::kEdges;
    parts_.push_back(opened);
    return absl::OkStatus();
  }

  absl::Status Close() override {
    const Part closed = parts_.back();
    parts_.pop_back();
    // An object with no list of edges may be an edge itself, as jq prints them.
    if (closed == Part::kRoot && !has_list_) {
      if (IsOneEdge(root_) || out_.options().columns) return records_.Add(root_);
      return out_.Error(root_.line,
                        "this JSON has no list named edges or links; take the list out, as with "
                        "jq .NAME, or pass --columns A,B if each object is an edge");
    }
    if (closed != Part::kRecord) return absl::OkStatus();
    if (parts_.back() == Part::kNodes) return nodes_.AddNode(record_);
    // Other programs keep only their nodes under that name.
    if (parts_.back() == Part::kElements && !is_element_) return absl::OkStatus();
    has_list_ = true;
    if (is_element_ && IsNodeElement(record_, out_.options())) {
      if (!first_node_line_) first_node_line_ = record_.line;
      return absl::OkStatus();
    }
    has_edges_ = true;
    // graphology marks the undirected edges of a mixed graph.
    const RecordField* undirected = record_.Find("undirected");
    const bool is_marked = undirected != nullptr && undirected->value == "true";
    record_.direction = is_marked ? Direction::kSymmetric : direction_;
    if (nodes_.Resolve(record_)) return records_.Add(record_);
    // Skipping this link would not help, since the others may then count from 1 too.
    return out_.Error(record_.line,
                      "expected the positions of two nodes, counted from 0; give each node an id");
  }

  absl::StatusOr<std::string> Finish() {
    if (first_node_line_ && !has_edges_) {
      return out_.Error(*first_node_line_,
                        "no record has a source and a target, so all seem to be nodes; if they are "
                        "edges, pass --columns A,B with their keys");
    }
    TWOHOP_TRY(records_.Finish());
    return form_ + records_.description();
  }

 private:
  // What an open object or array is.
  enum class Part : uint8_t {
    kNothing,
    kRoot,
    kWrapper,
    kGraphs,  // JSON Graph Format's list of wrappers.
    kEdges,
    kNodes,
    kElements,  // Cytoscape's list of both.
    kRecord,
    kRecordData,
    kOther
  };

  static Part PartIn(Part parent, std::string_view key, bool is_array) {
    if (parent == Part::kNothing) return is_array ? Part::kEdges : Part::kRoot;
    if (parent == Part::kEdges || parent == Part::kNodes || parent == Part::kElements)
      return Part::kRecord;
    if (parent == Part::kGraphs && !is_array) return Part::kWrapper;
    // Cytoscape and graphology nest an element's fields once more.
    if (parent == Part::kRecord && !is_array && (key == "data" || key == "attributes")) {
      return Part::kRecordData;
    }
    if (parent != Part::kRoot && parent != Part::kWrapper) return Part::kOther;
    if (!is_array) return ListHolds(kWrapperKeys, key) ? Part::kWrapper : Part::kOther;
    if (ListHolds(kEdgeListKeys, LowerAscii(key))) return Part::kEdges;
    if (key == "elements") return Part::kElements;
    if (key == "graphs") return Part::kGraphs;
    return key == "nodes" ? Part::kNodes : Part::kOther;
  }

  // NetworkX writes "directed": false, and graphology "type": "undirected".
  void ReadDirection(std::string_view key, std::string_view text) {
    if (key != "directed" && key != "type") return;
    direction_ = key == "type" ? DirectionOf(text, direction_) : DirectedIf(text, direction_);
    if (has_edges_ && direction_ == Direction::kSymmetric && out_.options().directed)
      out_.Notice(0, "the direction comes after the edges, so each was sent as it is written");
  }

  EdgeOutput& out_;
  RecordReader records_{RecordReader::Origin::kJson, out_};
  NodeNames nodes_{out_};
  std::string form_ = "JSON";
  std::vector<Part> parts_;
  Record root_;
  Record record_;
  uint64_t line_ = 0;
  Direction direction_ = Direction::kUnstated;
  bool has_list_ = false;
  bool has_edges_ = false;
  bool is_element_ = false;  // Whether the record has its fields under "data", as in Cytoscape.
  std::optional<uint64_t> first_node_line_;  // That of the first node in a list of elements.
};

}  // namespace

bool StartsJson(std::string_view line) {
  if (!line.starts_with('{') && !line.starts_with('[')) return false;
  // Ids may start with a bracket too: "{0AF3-11} {0AF3-12}", "[bot],alice".
  const std::string_view inside = TrimPadding(line.substr(1));
  Record record;
  return inside.empty() || inside.find_first_of("\"'{[") == 0 || ParseJsonRecord(line, 0, record);
}

bool IsJsonDocument(std::string_view head) {
  const std::string_view line = FirstFilledLine(head);
  if (!StartsJson(line)) return false;
  if (Record record; ParseJsonRecord(line, 0, record)) return !IsOneEdge(record);
  // Anything else is a damaged first record, which --skip-bad-lines can skip.
  return line.find('[') != std::string_view::npos || line.ends_with('{') || line.ends_with(',') ||
         line.size() > kMaxLineBytes / 2;
}

absl::StatusOr<std::string> ReadJsonDocument(LineReader& lines, EdgeOutput& out) {
  JsonDocumentReader reader(out);
  TWOHOP_TRY(ParseJson(lines, reader));
  return reader.Finish();
}

absl::StatusOr<std::string> ReadJsonLines(const Sample& sample, LineReader& lines,
                                          EdgeOutput& out) {
  if (IsJsonDocument(sample.first_text()))
    return out.Error(sample.first_number(),
                     "JSON has no comments; remove the lines above this one");
  RecordReader reader(RecordReader::Origin::kJson, out);
  Record record;
  for (Line line; lines.Next(line);) {
    const std::string_view text = TrimPadding(line.text);
    if (ParseJsonRecord(text, line.number, record)) {
      TWOHOP_TRY(reader.Add(record));
    } else if (!IsBlankOrComment(text)) {
      TWOHOP_TRY(
          out.BadLine(line.number, "expected a JSON object or array, found " + Quoted(text)));
    }
    // On live input, no record waits for more than the sample did.
    if (line.number >= sample.lines.back().number) TWOHOP_TRY(reader.Finish(sample.complete));
  }
  return "JSON Lines" + reader.description();
}

}  // namespace twohop
