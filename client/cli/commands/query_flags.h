// The groups of flags, and the handling of ids, that the commands about vertices share.

#pragma once

#include <absl/functional/function_ref.h>

#include "client/cli/commands/commands.h"

namespace twohop {

// Ids that are given either as operands or in a file.
struct IdList {
  // Streams the ids, and stops at the first failure. An error in the file names its line.
  absl::Status ForEach(absl::FunctionRef<absl::Status(const std::string&)> visit) const;
  absl::StatusOr<std::vector<std::string>> All() const;

  size_t per_line = 1;  // 2 for pairs, which a file holds with a tab between.
  std::string file;
  std::string encoding;
  std::vector<std::string> operands;
};

// Declares --encoding, for the files that a command reads.
void AddEncodingFlag(Flags& flags, std::string& encoding);

// VERTEX... or --from FILE.
struct VertexFlags : IdList {
  explicit VertexFlags(Flags& flags);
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

// --direction and --max-degree.
struct PathFlags : DirectionFlag {
  explicit PathFlags(Flags& flags);
  Paths value() const { return {direction(), max_degree}; }

  uint64_t max_degree = 0;
};

// The flags of every command that lists vertices: those two, and --among.
struct FilterFlags : PathFlags {
  explicit FilterFlags(Flags& flags);

  void CopyTo(auto& request) const {
    request.set_direction(direction());
    request.set_max_degree(max_degree);
    request.set_among(among);
  }

  std::string among;
};

// The daemon's errors name the fields of a request. This gives the text with flags in their place.
std::string MessageWithFlags(const absl::Status& status);

// Appends the interval of any result that has one.
Fields WithInterval(Fields row, const auto& result, int decimals = -1) {
  row.insert(row.end(), {{"lower", result.lower(), decimals},
                         {"upper", result.upper(), decimals},
                         {"exact", result.exact()}});
  return row;
}

// Names each vertex that is not in the graph on stderr. If there were any, status() is a failure.
class UnknownVertices {
 public:
  void Note(const std::string& id);
  absl::Status status() const;

 private:
  uint64_t count_ = 0;
};

// Makes one call about `ids`, and returns a row for each vertex or pair that has an answer.
using QueryBatch = absl::FunctionRef<absl::StatusOr<Rows>(
    const Client& client, std::span<const std::string> ids, UnknownVertices& unknown)>;

// Splits the ids into batches that fit the daemon's limits, and prints each batch's rows. Each id
// counts `weight` times against the limit on the vertices of a query.
absl::Status QueryInBatches(const GlobalFlags& global, const IdList& ids, QueryBatch query,
                            uint64_t weight = 1);

}  // namespace twohop
