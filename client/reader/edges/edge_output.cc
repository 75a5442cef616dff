#include "client/reader/edges/edge_output.h"

#include <utility>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

constexpr uint64_t kBadLinesShown = 5;
constexpr std::string_view kMirroredNotice = "mirrored";

}  // namespace

EdgeOutput::EdgeOutput(std::string file, const ReadOptions& options, EdgeSink& sink)
    : file_(std::move(file)), options_(options), sink_(sink) {
  if (options.prefixes) prefixes_ = *options.prefixes;
  prefixed_ = !prefixes_[0].empty() || !prefixes_[1].empty();
}

absl::Status EdgeOutput::AdjustedEdge(uint64_t line, std::string_view source,
                                      std::string_view target) {
  if (source.empty()) return BadLine(line, "the source id is empty");
  if (target.empty()) return BadLine(line, "the target id is empty");
  ids_[0].assign(prefixes_[0]).append(source);
  ids_[1].assign(prefixes_[1]).append(target);
  for (const std::string& id : ids_) {
    if (id.size() <= kMaxFileIdBytes) continue;
    return BadLine(line, fmt::format("the id {} is longer than 1,024 bytes", Excerpt(id)));
  }
  absl::Status status = Send(ids_[0], ids_[1]);
  if (!status.ok() || !mirrored_ || ids_[0] == ids_[1]) return status;
  if (FirstTime(kMirroredNotice)) {
    Notice(0, "the file declares its edges undirected, so each is sent in both directions");
  }
  return Send(ids_[1], ids_[0]);
}

void EdgeOutput::DeclareDirection(Direction direction) {
  if (std::exchange(direction_, direction) == direction) return;
  mirrored_ = direction == Direction::kSymmetric && options_.directed;
  if (direction == Direction::kDirected && !options_.directed && FirstTime("directed")) {
    Notice(0,
           "the file declares its edges directed, but the graph is undirected; start twohopd "
           "with --directed to keep directions");
  }
}

void EdgeOutput::DeclareIdSpaces(uint64_t line, std::string_view source_space,
                                 std::string_view target_space) {
  if (options_.prefixes) return;
  prefixes_ = {fmt::format("{}:", source_space), fmt::format("{}:", target_space)};
  prefixed_ = true;
  Notice(line, fmt::format("the file declares two id spaces, so sources get the prefix {} and "
                           "targets {}; pass --prefixes A,B to choose others",
                           Excerpt(prefixes_[0]), Excerpt(prefixes_[1])));
}

absl::Status EdgeOutput::BadLine(uint64_t line, std::string_view cause, std::string_view remedy) {
  if (!options_.skip_bad_lines) {
    return Error(line, fmt::format("{}; {}{}pass --skip-bad-lines to go on", cause, remedy,
                                   remedy.empty() ? "" : ", or "));
  }
  if (++bad_lines_ <= kBadLinesShown) Notice(line, fmt::format("skipped: {}", cause));
  if (bad_lines_ == kBadLinesShown + 1) Notice(line, "further bad lines are only counted");
  return absl::OkStatus();
}

void EdgeOutput::Notice(uint64_t line, std::string_view text) {
  sink_.OnNotice(line == 0 ? fmt::format("{}: {}", file_, text)
                           : fmt::format("{}:{}: {}", file_, line, text));
}

std::string EdgeOutput::Describe() const {
  std::string words;
  if (prefixed_) {
    words = fmt::format(", prefixes {} and {}", Excerpt(prefixes_[0]), Excerpt(prefixes_[1]));
  }
  if (kinds_.contains(kMirroredNotice)) words += ", both directions";
  return words;
}

}  // namespace twohop
