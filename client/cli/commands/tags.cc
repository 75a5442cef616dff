// The commands that change and list tags: tag, untag and tags.

#include "client/cli/commands/edge_files.h"
#include "client/cli/commands/query_flags.h"
#include "client/cli/commands/sending.h"
#include "client/cli/commands/tag_files.h"
#include "client/cli/output/tables.h"
#include "client/reader/edge_reader.h"

namespace twohop {
namespace {

// NAME VERTEX..., or [NAME] --from FILE.
struct TagFlags {
  explicit TagFlags(Flags& flags) {
    flags.Operands("NAME_AND_IDS", operands, "The tag's name, and then ids");
    const Flag from =
        flags.Path("--from", file, "An id a line, perhaps with its time; - is standard input");
    flags.Add("--id-column", "C", "", read.id_column, "That of the file's ids, by name or position",
              ParseNonEmpty);
    AddTableFlags(flags, read);
    flags.Switch("--dry-run", dry_run, "Print the file's tags as they are read; needs no daemon")
        .Needs(from);
    flags.SetCheck([this, command = flags.name()] {
      if (file.empty() ? operands.size() > 1 : operands.size() <= 1) return absl::OkStatus();
      return absl::InvalidArgumentError(command + " needs a name, and then ids or --from FILE");
    });
  }

  std::vector<std::string> operands;
  std::string file;
  ReadOptions read;
  bool dry_run = false;
};

struct TimeFlag {
  explicit TimeFlag(Flags& flags) {
    flags.Add("--time", "T", "", text, "When it became known; by default, the graph's clock",
              ParseNonEmpty);
  }

  std::string text;
};

// Tags or untags each id that it is given. With a name, it passes over the rows of other tags.
class TagSink : public EdgeSink {
 public:
  TagSink(Ingester& ingester, std::string name, bool removes, std::optional<int64_t> time)
      : ingester_(&ingester), name_(std::move(name)), removes_(removes), time_(time) {}

  absl::Status OnEdge(std::string_view id, std::string_view name) override {
    return OnChange({id, name});
  }
  absl::Status OnChange(const RowChange& row) override {
    if (!name_.empty() && row.target != name_) return absl::OkStatus();
    if (removes_) return ingester_->Untag(row.target, row.source);
    const std::optional<int64_t> time = row.time ? row.time : time_;
    if (!time) return ingester_->Tag(row.target, row.source);
    return ingester_->Tag(row.target, row.source,
                          std::chrono::sys_seconds(std::chrono::seconds(SecondOf(*time))));
  }
  absl::Status OnWait() override { return ingester_->Flush(); }
  void OnNotice(std::string_view notice) override { Notice(notice); }

 private:
  Ingester* ingester_;
  std::string name_;
  bool removes_;
  std::optional<int64_t> time_;  // In microseconds, for a row that has none.
};

absl::Status PreviewTags(const GlobalFlags& global, const std::string& path,
                         const ReadOptions& options) {
  TWOHOP_ASSIGN(const std::vector<TagRow> tags,
                ReadTagFile(path, options.tag.value_or(""), options));
  Rows rows;
  for (const auto& [id, name, time] : tags) {
    const Field at = time ? Field{"time", static_cast<uint64_t>(*time)} : Field::Missing("time");
    rows.push_back({{"vertex", id}, {"tag", name}, at});
  }
  return global.PrintRows(rows);
}

absl::Status ChangeTags(const GlobalFlags& global, const TagFlags& given, const RetryFlag& retry,
                        bool removes, std::optional<int64_t> time) {
  ReadOptions options = given.read;
  options.tag = given.operands.empty() ? "" : given.operands.front();
  options.time_use = TimeUse::kWindow;
  if (!given.operands.empty()) TWOHOP_TRY(CheckClientTagName(*options.tag));
  if (given.dry_run) return PreviewTags(global, given.file, options);
  if (!given.file.empty()) TWOHOP_TRY(CheckEdgeFiles({&given.file, 1}, options).status());
  TWOHOP_ASSIGN(const Client client, global.Connect(retry));
  TWOHOP_ASSIGN(Ingester ingester, client.Ingest());
  TagSink sink(ingester, *options.tag, removes, time);
  const auto send = [&](Ingester& /*ingester*/) {
    if (!given.file.empty()) return ReadEdges(given.file, options, sink).status();
    for (const std::string& id : std::span(given.operands).subspan(1))
      TWOHOP_TRY(sink.OnEdge(id, *options.tag));
    return absl::OkStatus();
  };
  TWOHOP_TRY(SendAndFinish(ingester, "ids", send));
  const IngestTotals totals = ingester.totals();
  return global.PrintOne(
      {{"read", totals.acknowledged()},
       removes ? Field{"untagged", totals.untagged} : Field{"tagged", totals.tagged},
       {"unchanged", totals.unchanged_tags}});
}

absl::Status RunTag(const GlobalFlags& global, const TagFlags& given, const TimeFlag& flag,
                    const RetryFlag& retry) {
  std::optional<int64_t> time;
  if (!flag.text.empty()) {
    TWOHOP_ASSIGN(time, InContext("--time", TimeParser(given.read.times).Parse(flag.text)));
  }
  return ChangeTags(global, given, retry, /*removes=*/false, time);
}

absl::Status RunUntag(const GlobalFlags& global, const TagFlags& given, const RetryFlag& retry) {
  return ChangeTags(global, given, retry, /*removes=*/true, std::nullopt);
}

struct OptionalVertexFlags : IdList {
  explicit OptionalVertexFlags(Flags& flags) { Declare(flags); }
};

absl::Status RunTags(const GlobalFlags& global, const OptionalVertexFlags& vertices) {
  if (vertices.operands.empty() && vertices.file.empty()) {
    TWOHOP_ASSIGN(const Client client, global.Connect());
    TWOHOP_ASSIGN(const v1::TagsResponse response, client.Tags());
    Rows rows;
    for (const v1::TagCount& one : response.counts())
      rows.push_back({{"tag", one.tag()}, {"count", one.count()}});
    return global.PrintRows(rows);
  }
  const auto query = [](const Client& client, auto ids,
                        Misses& /*misses*/) -> absl::StatusOr<Rows> {
    TWOHOP_ASSIGN(const v1::TagsResponse response, client.Tags(ids));
    return RowsOf(response.tags());
  };
  return QueryInBatches(global, vertices, query);
}

}  // namespace

void AddTagCommands(Commands& commands) {
  commands.Add("tag", "Give ids a tag, such as one for known fraud", RunTag);
  commands.Add("untag", "Take a tag away from ids", RunUntag);
  commands.Add("tags", "List the tags in use, or those of these ids", RunTags);
}

}  // namespace twohop
