#include "client/reader/columns/column_names.h"

#include <algorithm>
#include <vector>

#include <absl/strings/ascii.h>

#include "client/reader/bytes/text.h"
#include "common/change_words.h"

namespace twohop {
namespace {

// Words that name the two ends of an edge in a header.
struct EndWords {
  std::string_view sources;
  std::string_view targets;
  bool certain = false;
};

// The first entry that matches wins.
constexpr auto kEndWords = std::to_array<EndWords>({
    {" source ", " target ", true},
    {" source src from origin orig ", " target tgt trg dst dest destination to sink ", true},
    {" sender ", " receiver recipient "},
    {" actor ", " recipient "},
    {" payer ", " payee "},
    {" rater ", " ratee "},
    {" follower ", " followee followed following "},
    {" citing ", " cited "},
    {" caller ", " callee "},
    {" parent ", " child "},
    {" subject ", " object "},
    {" head ", " tail "},
    {" u ", " v "},
    {" 1 ", " 2 "},
    {" a ", " b "},
    {" start ", " end "},
});

// Words that may be joined to an end's word to name its id, as in "FromNodeId", likeliest first.
constexpr std::string_view kIdWords = " id node nodeid vertex vertexid name nodename key ";

constexpr std::string_view kAttributeWords =
    " weight weights w value count score rating cost distance dist length amount capacity sign "
    "time timestamp ts t date datetime year creationdate createdat type kind label relation "
    "relationship interaction predicate index unnamed0 edgeid port lat lon lng ";

constexpr std::string_view kTimeWords =
    " time timestamp ts t date datetime creationdate created createdat eventtime unixtime epoch "
    "step start end ";

// Lower case, without ASCII punctuation and spaces.
std::string NormalName(std::string_view name) {
  std::string normal = LowerAscii(name);
  std::erase_if(normal, [](unsigned char c) { return c < 0x80 && !absl::ascii_isalnum(c); });
  return normal;
}

// For each of `words` that starts or ends `name`, returns the rest: "srcid" less "src" is "id".
std::vector<std::string_view> Remainders(std::string_view name, std::string_view words) {
  std::vector<std::string_view> remainders;
  for (size_t start = 1; start < words.size();) {
    const std::string_view word = words.substr(start, words.find(' ', start) - start);
    start += word.size() + 1;
    if (word.size() > 1 && name.starts_with(word)) remainders.push_back(name.substr(word.size()));
    if (name.ends_with(word)) remainders.push_back(name.substr(0, name.size() - word.size()));
  }
  return remainders;
}

constexpr size_t kMaxAsGood = 8;
constexpr size_t kOtherWordRank = kIdWords.size();

// Ranks two names that share `remainder` as the ends of an edge: 0 is best, and unset is never.
std::optional<size_t> RemainderRank(std::string_view remainder, const EndWords& words) {
  if (remainder.empty()) {
    // On their own, "1" and "a" are far more often ids than the names of columns.
    if (words.sources == " 1 " || words.sources == " a ") return std::nullopt;
    return 0;
  }
  if (ListHolds(kIdWords, remainder)) return kIdWords.find(remainder);
  if (remainder == "v" && words.sources == " 1 ") return kOtherWordRank;  // R's V1 and V2.
  const bool is_word = remainder.size() > 1 && std::ranges::none_of(remainder, IsDigit);
  if (!is_word || IsAttributeName(remainder)) return std::nullopt;
  return kOtherWordRank;
}

// Keeps the pair of the best rank, and those that tie with it.
struct BestEnds {
  void Offer(ColumnPair columns, size_t its_rank, bool certain) {
    if (its_rank < rank) {
      best = {columns, certain && its_rank < kOtherWordRank};
      rank = its_rank;
    } else if (its_rank == rank && columns != best->columns) {
      best->certain = false;
      if (best->as_good.size() < kMaxAsGood) best->as_good.push_back(columns);
    }
  }

  std::optional<KnownColumns> best;
  size_t rank = kOtherWordRank + 1;
};

std::optional<KnownColumns> MatchEndWords(ColumnNames names, const EndWords& words) {
  std::vector<std::vector<std::string_view>> targets;
  for (const std::string& name : names) targets.push_back(Remainders(name, words.targets));
  BestEnds ends;
  for (size_t source = 0; source < names.size(); ++source) {
    for (const std::string_view remainder : Remainders(names[source], words.sources)) {
      const std::optional<size_t> rank = RemainderRank(remainder, words);
      for (size_t target = 0; rank && target < names.size(); ++target) {
        if (target == source || std::ranges::count(targets[target], remainder) == 0) continue;
        ends.Offer({source, target}, *rank, words.certain);
      }
    }
  }
  return ends.best;
}

// Neo4j's ":START_ID" and ":END_ID", or LDBC's two "Type.id" columns.
std::optional<KnownColumns> MatchImportHeader(ColumnNames names) {
  std::optional<size_t> start;
  std::optional<size_t> end;
  std::vector<size_t> typed;
  for (size_t i = 0; i < names.size(); ++i) {
    const std::string name = LowerAscii(names[i]);
    if (name.find(":start_id") != std::string::npos) start = i;
    if (name.find(":end_id") != std::string::npos) end = i;
    if (!IdSpaceOf(names[i]).empty()) typed.push_back(i);
  }
  if (start && end && start != end) return KnownColumns{{*start, *end}, true};
  if (typed.size() == 2) return KnownColumns{{typed[0], typed[1]}, true};
  return std::nullopt;
}

}  // namespace

std::optional<KnownColumns> FindKnownColumns(ColumnNames names) {
  names = names.first(std::min(names.size(), kMaxNamedColumns));
  std::vector<std::string> normal;
  for (const std::string& name : names) {
    normal.push_back(NormalName(name));
    // "Person1Id" is "person1", so that its number comes last.
    if (normal.back().ends_with("1id") || normal.back().ends_with("2id")) {
      normal.back().resize(normal.back().size() - 2);
    }
  }
  std::optional<KnownColumns> known;
  for (size_t i = 0; !known && i < kEndWords.size(); ++i) {
    known = MatchEndWords(normal, kEndWords[i]);
  }
  if (known && known->certain) return known;
  const std::optional<KnownColumns> imported = MatchImportHeader(names);
  return imported ? imported : known;
}

bool IsAttributeName(std::string_view name) { return ListHolds(kAttributeWords, NormalName(name)); }

bool IsTimeName(std::string_view name) { return ListHolds(kTimeWords, NormalName(name)); }

bool IsChangeName(std::string_view name) {
  return std::ranges::count(kChangeFields, LowerAscii(name)) > 0;
}

bool AreSameName(std::string_view first, std::string_view second) {
  if (second.ends_with(".1")) second.remove_suffix(2);
  return first == second;
}

std::string_view IdSpaceOf(std::string_view name) {
  const std::string lower = LowerAscii(name);
  for (const std::string_view field : {":start_id(", ":end_id("}) {
    const size_t at = lower.find(field);
    if (at == std::string::npos) continue;
    name.remove_prefix(at + field.size());
    return name.substr(0, name.find(')'));
  }
  // A capital letter tells a type such as "Person.id" from an Indonesian domain name.
  if (!name.ends_with(".id") || !absl::ascii_isupper(name.front())) return {};
  name.remove_suffix(3);
  const bool is_end = lower == "source.id" || lower == "target.id" || lower == "from.id" ||
                      lower == "to.id" || !std::ranges::all_of(name, absl::ascii_isalpha);
  return is_end ? std::string_view() : name;
}

}  // namespace twohop
