#include "client/reader/records/record_reader.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "client/reader/bytes/sample.h"
#include "client/reader/columns/column_choice.h"
#include "client/reader/columns/kinds.h"

namespace twohop {
namespace {

bool CouldHoldEdge(const Record& record) {
  const bool deletes_vertex = std::ranges::any_of(record.fields(), [](const RecordField& field) {
    return IsChangeName(field.key) && ChangeKindOf("", field.value) == ChangeKind::kDeleteVertex;
  });
  if (!deletes_vertex) return record.fields().size() >= 2;
  return record.fields().size() >= 3 && record.Find(kVertexFields[0]) == nullptr;
}

// Returns the first field with this key, or null, and the number of such fields.
std::pair<const RecordField*, size_t> FindAndCount(const Record& record, std::string_view key) {
  const RecordField* found = nullptr;
  size_t count = 0;
  for (const RecordField& field : record.fields()) {
    if (field.key == key && count++ == 0) found = &field;
  }
  return {found, count};
}

}  // namespace

absl::Status RecordReader::Add(const Record& record) {
  if (rows_) return Read(record);
  held_.push_back(record);
  return held_.size() < kSampleLines ? absl::OkStatus() : SendHeld(/*complete=*/false);
}

absl::Status RecordReader::Finish() { return SendHeld(/*complete=*/true); }

absl::Status RecordReader::SendHeld(bool complete) {
  const std::vector<Record> held = std::exchange(held_, {});
  TWOHOP_TRY(Plan(held, complete));
  for (const Record& record : held) TWOHOP_TRY(Read(record));
  return absl::OkStatus();
}

// The first record's keys are the header. In a list of arrays, the first may be a header itself.
void RecordReader::NameColumns(const Record& first) {
  of_arrays_ = first.is_array;
  for (const RecordField& field : first.fields()) {
    names_.push_back(of_arrays_ ? field.value : field.key);
  }
  if (!of_arrays_) return;
  const std::optional<KnownColumns> known = FindKnownColumns(names_);
  const bool is_header = WantsNamedColumns(out_.options()) || (known && known->certain) ||
                         std::ranges::all_of(names_, [](const std::string& name) {
                           return KindName(name).is_id || IsAttributeName(name);
                         });
  skips_header_ = out_.options().header.value_or(is_header);
  if (!skips_header_) names_.clear();
}

// Only some records may have a time or an action.
void RecordReader::AddLaterKeys(std::span<const Record> sample) {
  const auto add = [&](std::string_view key) {
    if (names_.size() < kMaxNamedColumns && std::ranges::count(names_, key) == 0) {
      names_.emplace_back(key);
    }
  };
  for (const Record& record : sample) {
    for (const RecordField& field : record.fields()) add(field.key);
  }
  for (const char* key : kChangeFields) add(key);
  add(kVertexFields[0]);
  if (origin_ == Origin::kGraphDocument) std::erase_if(names_, IsChangeName);
}

const RecordField* RecordReader::FieldOf(const Record& record, size_t column) const {
  if (!of_arrays_) return record.Find(names_[column]);
  return column < record.fields().size() ? &record.fields()[column] : nullptr;
}

// If no record has an id there, skipping bad lines would skip them all.
bool RecordReader::MayHoldIds(std::span<const Record> sample, size_t column) const {
  return std::ranges::any_of(sample, [&](const Record& record) {
    const RecordField* field = FieldOf(record, column);
    return field != nullptr && field->kind <= RecordField::kNull;
  });
}

std::vector<SampleRow> RecordReader::RowsOf(std::span<const Record> sample) const {
  std::vector<SampleRow> rows;
  for (const Record& record : sample.subspan(skips_header_ ? 1 : 0)) {
    if (record.is_array != of_arrays_) continue;
    SampleRow& row = rows.emplace_back(SampleRow{.line = record.line});
    for (size_t i = 0; i < (of_arrays_ ? record.fields().size() : names_.size()); ++i) {
      const RecordField* field = FieldOf(record, i);
      row.cells.push_back(field != nullptr ? field->value : "");
    }
  }
  return rows;
}

absl::Status RecordReader::Plan(std::span<const Record> sample, bool complete) {
  const auto first = std::ranges::find_if(sample, CouldHoldEdge);
  if (rows_ || first == sample.end()) return absl::OkStatus();
  sample = sample.subspan(first - sample.begin());
  NameColumns(*first);
  const size_t width = first->fields().size();
  if (!of_arrays_) AddLaterKeys(sample);
  const std::vector<SampleRow> rows = RowsOf(sample);
  ColumnSample columns = {first->line, names_, rows, std::max(width, names_.size()), complete};

  ColumnPair ids = {0, 1};
  if (origin_ == Origin::kJson) {
    const ColumnNames own_names = columns.names.first(std::min(width, names_.size()));
    TWOHOP_ASSIGN(ids, ChooseColumns({first->line, own_names, rows, width, complete}, out_));
    if (std::ranges::max(ids) >= width) {
      return out_.Error(first->line,
                        fmt::format("--columns goes beyond the {} values of this record", width));
    }
    for (const size_t column : ids) {
      if (MayHoldIds(sample, column) || (sample.size() == 1 && !complete)) continue;
      return out_.Error(
          first->line,
          fmt::format("expected a string or a number in {}; pass --columns A,B to read "
                      "others, or put the ids there first, as with jq",
                      columns.Label(column)));
    }
    description_ =
        of_arrays_ ? fmt::format(", items {} and {}", ids[0] + 1, ids[1] + 1)
                   : fmt::format(", keys {} and {}", columns.Label(ids[0]), columns.Label(ids[1]));
  } else {
    columns.width = names_.size();
  }
  TWOHOP_ASSIGN(RowReader reader, RowReader::Plan(columns, ids, out_));
  description_ += reader.description();
  columns_ = reader.Columns();
  cells_.resize(columns.width);
  rows_.emplace(std::move(reader));
  return absl::OkStatus();
}

// Returns what is wrong with the record's ids, or an empty string.
std::string RecordReader::FillCells(const Record& record) {
  std::string problem;
  const std::span<const RecordField> fields = record.fields();
  for (size_t i = columns_.size(); i-- > 0;) {
    const size_t column = columns_[i];
    const RecordField* found = of_arrays_ && column < fields.size() ? &fields[column] : nullptr;
    size_t count = 0;
    if (!of_arrays_) std::tie(found, count) = FindAndCount(record, names_[column]);
    cells_[column] = found != nullptr ? std::string_view{found->value} : std::string_view();
    if (i >= 2) continue;
    if (!of_arrays_ && count != 1) {
      problem = fmt::format("the key {} is {}", Excerpt(names_[column]),
                            count == 0 ? "missing" : "repeated");
    } else if (found == nullptr || found->kind > RecordField::kNull) {
      problem =
          fmt::format("expected a string or a number as the {}", i == 0 ? "source" : "target");
      cells_[column] = {};
    }
  }
  return problem;
}

absl::Status RecordReader::Read(const Record& record) {
  if (!rows_) TWOHOP_TRY(Plan({&record, 1}, /*complete=*/false));
  if (!rows_) return out_.BadLine(record.line, "expected a source and a target");
  if (record.is_array != of_arrays_) {
    return out_.BadLine(record.line, "the file mixes objects and arrays");
  }
  if (skips_header_ && CouldHoldEdge(record)) {
    skips_header_ = false;
    return absl::OkStatus();
  }
  const std::string problem = FillCells(record);
  TWOHOP_ASSIGN(const ChangeKind kind, rows_->KindOf(record.line, cells_));
  if (!problem.empty() && kind != ChangeKind::kDeleteVertex)
    return out_.BadLine(record.line, problem);
  out_.DeclareDirection(record.direction);
  return rows_->ReadAs(kind, record.line, cells_);
}

}  // namespace twohop
