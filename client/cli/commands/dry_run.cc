#include "client/cli/commands/commands.h"
#include "common/status.h"

namespace twohop {
namespace {

class PreviewSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    constexpr size_t kEdgesShown = 5;
    if (first_edges.size() < kEdgesShown) {
      first_edges.push_back({{"source", std::string(source)}, {"target", std::string(target)}});
    }
    self_loops += source == target ? 1 : 0;
    return absl::OkStatus();
  }
  absl::Status OnWait() override { return absl::OkStatus(); }
  void OnNotice(std::string_view notice) override { Notice(notice); }
  void OnProgress(uint64_t /*done*/, uint64_t /*total*/) override {}

  std::vector<Fields> first_edges;
  uint64_t self_loops = 0;
};

}  // namespace

absl::Status RunDryRun(const Invocation& given) {
  for (const std::string& path : given.operands) {
    PreviewSink sink;
    TWOHOP_ASSIGN(const ReadSummary summary, ReadEdges(path, given.read, sink));
    const std::string counts = Printer(given.format)
                                   .One({{"file", path},
                                         {"form", summary.description},
                                         {"read", summary.edges},
                                         {"self_loops", sink.self_loops},
                                         {"bad_lines", summary.bad_lines}});
    const char* gap = given.format == Format::kJson ? "" : "\n";
    TWOHOP_TRY(WriteOut(counts + gap + Printer(given.format).Rows(sink.first_edges) + gap));
  }
  return absl::OkStatus();
}

}  // namespace twohop
