#pragma once

#include "tests/support/feature_model.h"
#include "tests/support/requests.h"

namespace twohop {

inline v1::EnrichRequest EnrichRequestOf(std::span<const Change> changes) {
  v1::EnrichRequest request;
  EXPECT_TRUE(request.ParseFromString(IngestRequestOf(changes).SerializeAsString()));
  request.set_mode(v1::MODE_SKETCH);
  for (const std::string& name : FeatureModel::kFeatures) request.add_features(name);
  return request;
}

inline FeatureRows RowsOf(const v1::EnrichResponse& response) {
  FeatureTable table;
  for (const v1::FeatureColumn& column : response.columns())
    table.columns.push_back(
        {column.name(), column.whole(), {column.values().begin(), column.values().end()}});
  FeatureRows rows;
  AppendRows(table, rows);
  return rows;
}

}  // namespace twohop
