// What the sampled values of one column look like.

#pragma once

#include <cstdint>
#include <set>
#include <string_view>

#include "client/reader/columns/kinds.h"
#include "client/reader/columns/sample_row.h"

namespace twohop {

// A doubt this high rules a column out as one of ids.
inline constexpr int kRuledOut = 100;

// A kind of value, and how much it speaks against a column being one of ids.
struct Content {
  bool operator==(const Content&) const = default;

  std::string_view words;  // Completes "column 3 ...".
  int doubt = 0;
};

inline constexpr Content kIdContent = {"holds ids", 0};
inline constexpr Content kRowNumbers = {"may only number the rows", 1};
inline constexpr Content kTimeSteps = {"rises in even steps, like a time", 2};
inline constexpr Content kFractions = {"holds fractions", 4};
inline constexpr Content kRelationNames = {"holds only a few words, like relations", 5};
inline constexpr Content kEpochTimes = {"seems to hold times", 6};
inline constexpr Content kDates = {"holds dates", kRuledOut};
inline constexpr Content kNoContent = {"is empty", kRuledOut};
inline constexpr Content kMarks = {"holds arrows or nested values", kRuledOut};
inline constexpr Content kChangeWords = {"holds words such as insert and delete", kRuledOut};

// It points into the sample.
struct ColumnProfile {
  ColumnProfile(const ColumnSample& sample, size_t column);

  // Whether a good part of the values of one column are in the other too.
  bool Overlaps(const ColumnProfile& other) const;

  KindName name;
  Content content = kIdContent;
  std::set<std::string_view> values;
  bool is_numeric = false;
  bool is_small = false;    // Whether all are numbers from -10 to 10, as ratings and flags are.
  std::string_view prefix;  // The first two bytes of all the values, if they are words with one.
  size_t length = 0;        // That of all the values, if they have one.
};

// Whether `cell` counts seconds, or a smaller unit, from the epoch to a time from 1989 to 2039.
bool IsEpochTime(std::string_view cell);

// Whether `cell` is a date in any spelling that has only numbers.
bool LooksLikeDate(std::string_view cell);

}  // namespace twohop
