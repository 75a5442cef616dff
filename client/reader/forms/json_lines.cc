#include <vector>

#include <fmt/core.h>

#include "client/reader/documents/documents.h"
#include "client/reader/documents/json_record.h"
#include "client/reader/forms/forms.h"
#include "client/reader/records/record_reader.h"

namespace twohop {

absl::StatusOr<std::string> ReadJsonLines(const Sample& sample, LineReader& lines,
                                          EdgeOutput& out) {
  if (IsJsonDocument(sample.first_text())) {
    return out.Error(sample.first_number(),
                     "JSON has no comments; remove the lines above this one");
  }
  RecordReader reader(RecordReader::Origin::kJson, out);
  Record record;
  std::vector<Record> first_records;
  for (const SavedLine& line : sample.body()) {
    if (!line.fault && ParseJsonRecord(TrimPadding(line.text), line.number, record)) {
      first_records.push_back(record);
    }
  }
  TWOHOP_TRY(reader.Plan(first_records, sample.complete));

  for (Line line; lines.Next(line);) {
    const std::string_view text = TrimPadding(line.text);
    if (!line.fault && ParseJsonRecord(text, line.number, record)) {
      TWOHOP_TRY(reader.Read(record));
    } else if (!IsBlankOrComment(text)) {
      TWOHOP_TRY(out.BadLine(
          line.number,
          line.fault ? line.fault
                     : fmt::format("expected a JSON object or array, found {}", Excerpt(text))));
    }
  }
  return "JSON Lines" + reader.description();
}

}  // namespace twohop
