// The groups of flags, and the handling of ids, that the commands about vertices share.

#pragma once

#include <absl/functional/function_ref.h>

#include "client/cli/commands/commands.h"
#include "client/library/ids.h"

namespace twohop {

// Ids that are given either as operands or in a file.
struct IdList {
  // Declares VERTEX..., --from FILE and --encoding.
  void Declare(Flags& flags);
  // Streams the ids, and stops at the first failure. An error in the file names its line.
  absl::Status ForEach(absl::FunctionRef<absl::Status(const std::string&)> visit) const;
  absl::StatusOr<std::vector<std::string>> All() const;

  size_t per_line = 1;  // 2 for pairs, which a file holds with a tab between.
  std::string file;
  std::string encoding;
  std::vector<std::string> operands;
  bool allows_unknown = false;
};

// Declares the operands of a command about one vertex or two.
void AddVertexOperands(Flags& flags, std::vector<std::string>& ids, size_t count);

// Declares --encoding, for the files that a command reads.
void AddEncodingFlag(Flags& flags, std::string& encoding);

void AddAllowUnknownFlag(Flags& flags, IdList& ids);

// VERTEX... or --from FILE.
struct VertexFlags : IdList {
  explicit VertexFlags(Flags& flags);
};

// The same, and --allow-unknown, for a command that gives an unknown vertex a row.
struct ScreeningFlags : VertexFlags {
  explicit ScreeningFlags(Flags& flags) : VertexFlags(flags) { AddAllowUnknownFlag(flags, *this); }
};

struct ModeFlag {
  explicit ModeFlag(Flags& flags, const char* help = "auto is exact where that is cheap");
  v1::Mode value() const;

  std::string name = "auto";
};

struct SetFlag {
  // The first of `sets` is the default.
  explicit SetFlag(Flags& flags,
                   const std::vector<std::string>& sets = {"b2", "n1", "b1", "l2", "b3"});
  v1::Neighbourhood value() const;

  std::string name;
};

struct DirectionFlag {
  explicit DirectionFlag(Flags& flags);
  v1::Direction direction() const;

  std::string name;
};

// The flags that choose paths: --direction, --max-degree, --through and --within.
struct PathFlags : DirectionFlag {
  explicit PathFlags(Flags& flags);
  Paths value() const { return {direction(), max_degree, Filter()}; }
  v1::Filter Filter() const;

  void CopyTo(auto& request) const {
    request.set_direction(direction());
    if constexpr (requires { request.max_degree(); }) request.set_max_degree(max_degree);
    if (const v1::Filter filter = Filter(); filter.ByteSizeLong() > 0)
      *request.mutable_filter() = filter;
  }

  uint64_t max_degree = 0;
  std::vector<std::string> through;
  uint32_t within = 0;
  // Only the groups below declare these.
  std::vector<std::string> among;
  std::string tagged;
  std::string without;
  uint32_t tagged_within = 0;
};

// Those of size: these, and --among, --tagged and --tagged-within.
struct CountFlags : PathFlags {
  explicit CountFlags(Flags& flags,
                      const char* tagged_help = "Also count the members with this tag");
};

// Those of every command that lists vertices: all of the above, and --without.
struct FilterFlags : CountFlags {
  explicit FilterFlags(Flags& flags);
};

// The daemon's errors name the fields of a request. This gives the text with flags in their place.
std::string MessageWithFlags(const absl::Status& status);

inline constexpr const char* kHasNoNeighbours =
    "it has no neighbours; on a directed daemon, try the other --direction";

// Appends the interval of any result that has one.
Fields WithInterval(Fields row, const auto& result, int decimals = -1) {
  row.insert(row.end(), {{"lower", result.lower(), decimals},
                         {"upper", result.upper(), decimals},
                         {"exact", result.exact()}});
  return row;
}

// Tells of what a command has not found: vertices, and matches for the parts of a filter.
class Misses {
 public:
  explicit Misses(const IdList& ids = {}) : allows_unknown_(ids.allows_unknown) {}

  // Names a vertex that is not in the graph.
  void Note(const std::string& id);
  // Notes the header of one of the command's responses.
  void Note(const v1::Header& header);
  // Does both for a call about the vertices u and v.
  void Note(const auto& request, const auto& response) {
    Note(response.header());
    if (!response.u_found()) Note(request.u());
    if (!response.v_found()) Note(request.v());
  }
  // Prints the notices that every response has had, and fails if any vertex was unknown.
  absl::Status Report() const;

 private:
  bool allows_unknown_;
  uint64_t unknown_ = 0;
  std::optional<std::vector<std::string>> notices_;
};

// Makes one call about `ids`, and returns a row for each of its results.
using QueryBatch = absl::FunctionRef<absl::StatusOr<Rows>(
    const Client& client, std::span<const std::string> ids, Misses& misses)>;

// Splits the ids into batches that fit the daemon's limits, and prints each batch's rows. Each id
// counts `weight` times against the limit on the vertices of a query.
absl::Status QueryInBatches(const GlobalFlags& global, const IdList& ids, QueryBatch query,
                            uint64_t weight = 1);

}  // namespace twohop
