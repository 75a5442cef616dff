#include "client/cli/commands/tag_files.h"

#include "client/cli/output/messages.h"
#include "client/reader/edge_reader.h"
#include "common/status.h"

namespace twohop {
namespace {

struct TagCollector : EdgeSink {
  absl::Status OnEdge(std::string_view id, std::string_view name) override {
    return OnChange({id, name});
  }
  absl::Status OnChange(const RowChange& row) override {
    rows.push_back({std::string(row.source), std::string(row.target)});
    if (row.time) rows.back().time = SecondOf(*row.time);
    return absl::OkStatus();
  }
  void OnNotice(std::string_view notice) override { notices.emplace_back(notice); }

  std::vector<TagRow> rows;
  std::vector<std::string> notices;
};

}  // namespace

absl::StatusOr<std::vector<TagRow>> ReadTagFile(const std::string& path, const std::string& name,
                                                ReadOptions options) {
  options.tag = name;
  options.time_use = TimeUse::kWindow;
  TagCollector file;
  TWOHOP_TRY(ReadEdges(path, options, file).status());
  std::ranges::for_each(file.notices, Notice);
  std::erase_if(file.rows, [&](const TagRow& row) { return !name.empty() && row.name != name; });
  return std::move(file.rows);
}

}  // namespace twohop
