#pragma once

#include <span>

#include "client/cli/output/printer.h"
#include "twohop/v1/features.pb.h"

namespace twohop {

// Prints the rows of enrich. Its default format is that of TablePrinter.
class FeaturePrinter {
 public:
  explicit FeaturePrinter(Format format);

  // Call before the first rows, to give them a column of times.
  void ShowTimes() { timed_ = timed_ || !headed_; }
  // `request` has text ids, an action for each row, and a time or NaN. `skipped` has, for each row
  // that could not be read, the number of the request's rows before it. Such a row has empty cells.
  absl::Status Print(const v1::EnrichRequest& request, const v1::EnrichResponse& response,
                     std::span<const int> skipped);

 private:
  struct Row;

  void AppendCsv(const Row& row, const v1::EnrichResponse& response, std::string& out) const;
  Fields FieldsOf(const Row& row, const v1::EnrichResponse& response) const;

  bool reads_back_;
  bool timed_ = false;
  bool headed_ = false;
  Printer printer_;
};

}  // namespace twohop
