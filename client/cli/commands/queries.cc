#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "client/cli/commands/commands.h"
#include "client/library/ids.h"
#include "client/reader/text_lines.h"
#include "common/status.h"

namespace twohop {
namespace {

v1::Mode ModeNamed(const std::string& name) {
  if (name == "sketch") return v1::MODE_SKETCH;
  return name == "exact" ? v1::MODE_EXACT : v1::MODE_AUTO;
}

// Takes ids from the operands or a file, asks about them a call at a time, and prints the answers.
class Questioner {
 public:
  // Gives a row for each question that has an answer, and notes the unknown ids.
  using Ask = std::function<absl::StatusOr<std::vector<Fields>>(std::span<const std::string> ids,
                                                                std::vector<std::string>& unknown)>;

  Questioner(const Invocation& given, size_t ids_per_question, Ask ask)
      : given_(&given),
        ids_per_question_(ids_per_question),
        ask_(std::move(ask)),
        printer_(given.format) {}

  absl::Status Run(const Client& client) {
    TWOHOP_TRY(FitCallsTo(client));
    if (given_->from.empty()) {
      for (const std::string& id : given_->operands) TWOHOP_TRY(Add(id));
    } else {
      TWOHOP_TRY(ForEachLine(given_->from, std::bind_front(&Questioner::AddLine, this)));
    }
    TWOHOP_TRY(AskPending());
    if (unknown_ == 0) return absl::OkStatus();
    return absl::NotFoundError(
        fmt::format("{} not in the graph",
                    unknown_ == 1 ? "1 vertex is" : fmt::format("{} vertices are", unknown_)));
  }

 private:
  absl::Status FitCallsTo(const Client& client) {
    constexpr uint64_t kLargestIdBytes = 1040;
    if (given_->operands.size() == ids_per_question_) return absl::OkStatus();
    TWOHOP_ASSIGN(const v1::StatsResponse stats, client.Stats());
    ids_per_call_ = std::min({ids_per_call_, stats.limits().max_query_vertices(),
                              stats.limits().max_message_bytes() / kLargestIdBytes});
    ids_per_call_ -= ids_per_call_ % ids_per_question_;
    return absl::OkStatus();
  }

  absl::Status AddLine(std::string_view line, uint64_t number) {
    if (line.empty()) return absl::OkStatus();
    std::vector<std::string> ids = {std::string(line)};
    if (ids_per_question_ == 2) ids = absl::StrSplit(std::string(line), '\t');
    absl::Status status;
    if (ids.size() != ids_per_question_) {
      status = absl::InvalidArgumentError("expected two ids with a tab between");
    }
    for (const std::string& id : ids) status.Update(CheckClientId(id));
    if (!status.ok()) return InContext(fmt::format("{}:{}", given_->from, number), status);
    for (const std::string& id : ids) TWOHOP_TRY(Add(id));
    return absl::OkStatus();
  }

  absl::Status Add(const std::string& id) {
    pending_.push_back(id);
    return pending_.size() < ids_per_call_ ? absl::OkStatus() : AskPending();
  }

  absl::Status AskPending() {
    if (pending_.empty()) return absl::OkStatus();
    std::vector<std::string> unknown;
    TWOHOP_ASSIGN(const std::vector<Fields> rows, ask_(pending_, unknown));
    pending_.clear();
    TWOHOP_TRY(WriteOut(printer_.Rows(rows)));
    for (const std::string& id : unknown) Notice(fmt::format("unknown vertex '{}'", id));
    unknown_ += unknown.size();
    return absl::OkStatus();
  }

  const Invocation* given_;
  size_t ids_per_question_;
  Ask ask_;
  Printer printer_;
  uint64_t ids_per_call_ = 1000;
  std::vector<std::string> pending_;
  uint64_t unknown_ = 0;
};

}  // namespace

absl::Status RunSize(const Invocation& given, const Client& client) {
  const auto ask = [&](std::span<const std::string> ids,
                       std::vector<std::string>& unknown) -> absl::StatusOr<std::vector<Fields>> {
    TWOHOP_ASSIGN(const v1::SizeResponse response, client.Size(ids, ModeNamed(given.mode)));
    std::vector<Fields> rows;
    for (size_t i = 0; i < ids.size(); ++i) {
      const v1::SizeResult& result = response.results().at(static_cast<int>(i));
      if (!result.found()) {
        unknown.push_back(ids[i]);
        continue;
      }
      rows.push_back({{"vertex", ids[i]},
                      {"degree", result.degree()},
                      {"size", result.size()},
                      {"lower", result.lower()},
                      {"upper", result.upper()},
                      {"exact", result.exact()}});
    }
    return rows;
  };
  return Questioner(given, 1, ask).Run(client);
}

absl::Status RunJaccard(const Invocation& given, const Client& client) {
  const auto ask = [&](std::span<const std::string> ids,
                       std::vector<std::string>& unknown) -> absl::StatusOr<std::vector<Fields>> {
    std::vector<Client::Pair> pairs;
    for (size_t i = 0; i < ids.size(); i += 2) pairs.emplace_back(ids[i], ids[i + 1]);
    TWOHOP_ASSIGN(const v1::JaccardResponse response, client.Jaccard(pairs, ModeNamed(given.mode)));
    std::vector<Fields> rows;
    for (size_t i = 0; i < pairs.size(); ++i) {
      const v1::JaccardResult& result = response.results().at(static_cast<int>(i));
      if (!result.u_found()) unknown.push_back(pairs[i].first);
      if (!result.v_found()) unknown.push_back(pairs[i].second);
      if (!result.u_found() || !result.v_found()) continue;
      rows.push_back({{"u", pairs[i].first},
                      {"v", pairs[i].second},
                      {"jaccard", result.jaccard(), 3},
                      {"lower", result.lower(), 3},
                      {"upper", result.upper(), 3},
                      {"exact", result.exact()}});
    }
    return rows;
  };
  return Questioner(given, 2, ask).Run(client);
}

absl::Status RunTop(const Invocation& given, const Client& client) {
  TWOHOP_ASSIGN(const v1::TopResponse response, client.Top(given.h, ModeNamed(given.mode)));
  std::vector<Fields> rows;
  for (const v1::RankedVertex& ranked : response.vertices()) {
    rows.push_back({{"rank", rows.size() + 1},
                    {"vertex", ranked.vertex()},
                    {"score", ranked.score(), 1},
                    {"exact", response.exact()}});
  }
  if (response.candidates_cut_off()) {
    Notice(
        "more vertices may rival these than the daemon keeps; a larger --top-capacity would tell");
  }
  return WriteOut(Printer(given.format).Rows(rows));
}

}  // namespace twohop
