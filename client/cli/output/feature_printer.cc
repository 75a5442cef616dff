#include "client/cli/output/feature_printer.h"

#include <cmath>

#include <fmt/format.h>

#include "client/cli/output/csv_field.h"
#include "client/cli/output/tables.h"

namespace twohop {

struct FeaturePrinter::Row {
  std::string_view source;
  std::string_view target;
  double time = NAN;
  int index = -1;  // In the columns, unless the row was skipped.

  double ValueIn(const v1::FeatureColumn& column) const {
    return index < 0 ? NAN : column.values().at(index);
  }
};

namespace {

void AppendNumber(double value, bool whole, std::string& out) {
  out += ',';
  if (std::isnan(value)) return;
  if (whole) {
    out += fmt::format_int(static_cast<int64_t>(value)).c_str();
  } else {
    fmt::format_to(std::back_inserter(out), "{}", value);
  }
}

Field NumberField(const char* key, double value, bool whole) {
  if (std::isnan(value)) return Field::Missing(key);
  return whole ? Field{key, static_cast<uint64_t>(value)} : Field{key, value, 3};
}

}  // namespace

FeaturePrinter::FeaturePrinter(Format format) : reads_back_(ReadsBack(format)), printer_(format) {}

absl::Status FeaturePrinter::Print(const v1::EnrichRequest& request,
                                   const v1::EnrichResponse& response,
                                   std::span<const int> skipped) {
  std::string out;
  if (!std::exchange(headed_, true) && reads_back_) {
    out = timed_ ? "source,target,time" : "source,target";
    for (const v1::FeatureColumn& column : response.columns())
      AppendCsvField(column.name(), out += ',');
    out += '\n';
  }
  Rows rows;
  const auto add = [&](const Row& row) {
    reads_back_ ? AppendCsv(row, response, out) : rows.push_back(FieldsOf(row, response));
  };
  const v1::EdgeBatch& edges = request.edges();
  for (int i = 0, index = 0; i <= edges.sources_size(); ++i) {
    for (; !skipped.empty() && skipped.front() == i; skipped = skipped.subspan(1)) add({});
    if (i == edges.sources_size() || request.actions(i) == v1::ACTION_TAG) continue;
    add({edges.sources(i), edges.targets(i), edges.times(i), index++});
  }
  return WriteOut(out + printer_.Many(rows));
}

void FeaturePrinter::AppendCsv(const Row& row, const v1::EnrichResponse& response,
                               std::string& out) const {
  if (row.index >= 0) AppendCsvField(row.source, out);
  out += ',';
  if (row.index >= 0) AppendCsvField(row.target, out);
  if (timed_) AppendNumber(row.time, true, out);
  for (const v1::FeatureColumn& column : response.columns())
    AppendNumber(row.ValueIn(column), column.whole(), out);
  out += '\n';
}

Fields FeaturePrinter::FieldsOf(const Row& row, const v1::EnrichResponse& response) const {
  Fields fields = {{"source", std::string(row.source)}, {"target", std::string(row.target)}};
  if (timed_) fields.push_back(NumberField("time", row.time, true));
  for (const v1::FeatureColumn& column : response.columns())
    fields.push_back(NumberField(column.name().c_str(), row.ValueIn(column), column.whole()));
  return fields;
}

}  // namespace twohop
