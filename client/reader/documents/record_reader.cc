#include "client/reader/documents/record_reader.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "client/reader/bytes/sample.h"

namespace twohop {

absl::Status RecordReader::Add(const Record& record) {
  if (rows_) return Read(record);
  held_.push_back(record);
  return held_.size() < kSampleLines ? absl::OkStatus() : Finish(/*complete=*/false);
}

absl::Status RecordReader::Finish(bool complete) {
  const std::vector<Record> held = std::exchange(held_, {});
  std::span<const Record> records = held;
  if (!records.empty()) TWOHOP_TRY(Plan(records, complete));
  for (const Record& record : records) TWOHOP_TRY(Read(record));
  return absl::OkStatus();
}

// Only some records may have an action, so its keys are columns beyond the sample's width.
void RecordReader::NameColumns(std::span<const Record> records) {
  std::vector<std::string>& names = sample_.names;
  const auto add = [&](const std::string& key) {
    if (names.size() < Record::kMaxFields && std::ranges::count(names, key) == 0)
      names.push_back(key);
  };
  for (const Record& record : records) {
    if (record.is_array) continue;
    for (const RecordField& field : record.fields()) add(field.key);
  }
  sample_.width = names.size();
  if (origin_ == Origin::kGraphDocument) return;
  std::ranges::for_each(KnownWords("actions"), add);
  std::ranges::for_each(KnownWords("debezium"), add);
  add(kVertexColumn);
}

const RecordField* RecordReader::FieldOf(const Record& record, size_t column) const {
  if (!of_arrays_) return record.Find(sample_.names[column]);
  return column < record.fields().size() ? &record.fields()[column] : nullptr;
}

std::string_view RecordReader::CellOf(const RecordField* field) const {
  if (field == nullptr) return "";
  return origin_ == Origin::kGraphDocument ? field->value : TrimPadding(field->value);
}

absl::Status RecordReader::Plan(std::span<const Record>& records, bool complete) {
  of_arrays_ = records[0].is_array;
  sample_ = {.line = records[0].line, .complete = complete};
  if (!of_arrays_) NameColumns(records);
  for (const Record& record : records) {
    SampleRow& row = sample_.rows.emplace_back(record.line);
    row.after_gap = &record != records.data() && record.line > (&record - 1)->line + 1;
    for (size_t i = 0; i < (of_arrays_ ? record.fields().size() : sample_.width); ++i)
      row.cells.emplace_back(CellOf(FieldOf(record, i)));
  }
  if (of_arrays_) {
    TWOHOP_ASSIGN(const std::optional<size_t> header, FindHeader(sample_.rows, out_));
    if (header) {
      sample_.TakeHeader(*header, out_);
      records = records.subspan(*header + 1);
    }
    sample_.width = std::max({size_t{2}, sample_.names.size(), UsualWidth(sample_.rows)});
  }
  const bool is_graph = origin_ == Origin::kGraphDocument;
  TWOHOP_ASSIGN(
      RowReader reader,
      RowReader::For(sample_, out_, is_graph ? std::optional(ColumnPair{0, 1}) : std::nullopt));
  const ColumnPair ids = reader.schema().ids;
  if (!is_graph)
    description_ = fmt::format(", {} and {}", sample_.Label(ids[0]), sample_.Label(ids[1]));
  description_ += reader.description();
  columns_ = reader.schema().Columns();
  cells_.resize(std::ranges::max(columns_) + 1);
  rows_.emplace(std::move(reader));
  // Skipping bad lines must not skip every record, nor the larger ids of a sheet.
  const auto is_bad = [&](const Record& record) { return !FaultOfIds(record).empty(); };
  const auto bad = std::ranges::find_if(records, is_bad);
  const bool is_hopeless = origin_ == Origin::kSheet || (std::ranges::all_of(records, is_bad) &&
                                                         (complete || records.size() > 1));
  if (bad == records.end() || !is_hopeless) return absl::OkStatus();
  return out_.Error(bad->line, FaultOfIds(*bad) + "; pass --columns A,B to read others");
}

std::string RecordReader::FaultOfIds(const Record& record) const {
  for (const size_t column : rows_->schema().ids) {
    const RecordField* field = FieldOf(record, column);
    const char* fault = nullptr;
    if (field == nullptr) {
      if (origin_ != Origin::kSheet) fault = "is missing";
    } else if (field->kind == RecordField::kRounded) {
      fault = "holds a number of over 15 digits, which a sheet rounds, so ids must be text cells";
    } else if (field->kind > RecordField::kNull) {
      fault = "holds neither a string nor a number";
    } else if (!of_arrays_ && std::any_of(field + 1, &record.fields().back() + 1,
                                          [&](auto& later) { return later.Has(field->key); })) {
      fault = "is repeated";
    }
    if (fault != nullptr) return fmt::format("{} {}", sample_.Label(column), fault);
  }
  return "";
}

absl::Status RecordReader::Read(const Record& record) {
  if (record.is_array != of_arrays_)
    return out_.BadLine(record.line, "the file mixes objects and arrays");
  for (const size_t column : columns_) cells_[column] = CellOf(FieldOf(record, column));
  const auto is_name = [&](size_t column) { return cells_[column] == sample_.name(column); };
  if (of_arrays_ && !sample_.names.empty() && std::ranges::all_of(columns_, is_name))
    return absl::OkStatus();
  TWOHOP_ASSIGN(const ChangeKind kind, rows_->KindOf(record.line, cells_));
  if (const std::string fault = FaultOfIds(record);
      !fault.empty() && kind != ChangeKind::kDeleteVertex)
    return out_.BadLine(record.line, fault);
  out_.DeclareDirection(record.direction);
  return rows_->ReadAs(kind, record.line, cells_);
}

}  // namespace twohop
