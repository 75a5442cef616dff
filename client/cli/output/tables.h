// Prints edges and tags in the form that twohop reads back.

#pragma once

#include <span>

#include "client/cli/output/printer.h"
#include "twohop/v1/changes.pb.h"

namespace twohop {

using VertexTagList = google::protobuf::RepeatedPtrField<v1::VertexTag>;

Rows RowsOf(const VertexTagList& tags);

// By default, a file or a pipe gets CSV that keeps every byte of an id, and a terminal a table.
bool ReadsBack(Format format);

class TablePrinter {
 public:
  explicit TablePrinter(Format format);

  // Each may be called for many pages. The first page of edges says whether they have times.
  absl::Status Print(const v1::EdgeBatch& edges);
  absl::Status Print(const VertexTagList& tags);

 private:
  bool reads_back_;
  bool headed_ = false;
  Printer printer_;
};

}  // namespace twohop
