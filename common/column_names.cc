#include "common/column_names.h"

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>

#include <absl/strings/ascii.h>

namespace twohop {
namespace {

using WordList = std::vector<std::string>;
// The words for the source and those for the target, from one line of the file.
using EndWords = std::array<WordList, 2>;

struct Vocabulary {
  Vocabulary() {
    std::istringstream file(
#include "column_names.inc"
    );
    for (std::string line; std::getline(file, line);) {
      if (!line.empty() && line[0] != '#') Add(std::istringstream(line));
    }
  }

  void Add(std::istringstream line) {
    std::string list;
    std::getline(line, list, ':');
    EndWords sides;
    size_t side = 0;
    for (std::string word; line >> word;) {
      if (word == "/") ++side;
      if (word != "/") sides.at(side).push_back(word);
    }
    WordList& words = lists[side == 0 ? list : "roles"];
    for (const WordList& each : sides) words.insert(words.end(), each.begin(), each.end());
    if (side > 0) (list == "ends" ? ends : pairs).push_back(sides);
  }

  std::map<std::string, WordList, std::less<>> lists;
  std::vector<EndWords> ends;
  std::vector<EndWords> pairs;
};

const Vocabulary& Known() {
  static const Vocabulary vocabulary;
  return vocabulary;
}

// What is left of `name` without one of `words` at its start or end: "id" for "srcid".
std::optional<std::string_view> Without(const WordList& words, std::string_view name) {
  std::optional<std::string_view> rest;
  for (const std::string& word : words) {
    if (word.size() > name.size() || (rest && rest->size() <= name.size() - word.size())) continue;
    if (word.size() > 1 && name.starts_with(word)) rest = name.substr(word.size());
    if (name.ends_with(word)) rest = name.substr(0, name.size() - word.size());
  }
  return rest;
}

// What two names may share beside their words for the ends, the best first.
enum class Shared : uint8_t { kNothing, kIdWord, kLabelWord, kOtherWord, kAttribute };

Shared SharedBy(std::string_view source, std::string_view rest) {
  // On their own, "1" and "a" are far more often ids than the names of columns.
  const bool is_id = source == "0" || source == "1" || source == "a";
  if (rest.empty()) return is_id ? Shared::kAttribute : Shared::kNothing;
  if (IsKnown("ids", rest)) return Shared::kIdWord;
  if (IsKnown("labels", rest)) return Shared::kLabelWord;
  const bool describes = IsKnown("attributes", rest) || IsKnown("times", rest);
  return describes ? Shared::kAttribute : Shared::kOtherWord;
}

// The pairs of columns that are named by `words` in the best way, if that is no worse than `worst`.
std::vector<ColumnPair> Match(const EndWords& words, std::span<const ColumnName> names,
                              Shared worst) {
  std::vector<ColumnPair> best;
  for (size_t source = 0; source < names.size(); ++source) {
    const std::optional<std::string_view> rest = Without(words[0], names[source].plain);
    const Shared shared = rest ? SharedBy(names[source].plain, *rest) : Shared::kAttribute;
    for (size_t target = 0; shared <= worst && target < names.size(); ++target) {
      if (target == source || Without(words[1], names[target].plain) != rest) continue;
      if (std::exchange(worst, shared) != shared) best.clear();
      best.push_back({source, target});
    }
  }
  return best;
}

void AddNew(ColumnPair pair, std::vector<ColumnPair>& pairs) {
  const auto is_same = [&](ColumnPair other) { return std::ranges::is_permutation(pair, other); };
  if (std::ranges::none_of(pairs, is_same)) pairs.push_back(pair);
}

// Reads "userid" and "users" as "user".
std::string StemOf(std::string word) {
  for (const std::string_view suffix : {"id", "s"}) {
    const std::string stem = word.substr(0, word.rfind(suffix));
    if (word.ends_with(suffix) && (IsKnown("things", stem) || IsKnown("roles", stem))) word = stem;
  }
  return word;
}

}  // namespace

std::span<const std::string> KnownWords(std::string_view list) {
  return Known().lists.find(list)->second;
}

bool IsKnown(std::string_view list, std::string_view word) {
  const std::span<const std::string> words = KnownWords(list);
  return std::ranges::find(words, word) != words.end();
}

std::string LowerAscii(std::string_view text) {
  return absl::AsciiStrToLower({text.data(), text.size()});
}

std::vector<std::string> WordsOf(std::string_view name) {
  const auto is_letter = [](unsigned char c) { return c >= 0x80 || absl::ascii_isalpha(c); };
  std::vector<std::string> words;
  char before = ' ';
  for (const char c : name) {
    const bool starts_word =
        !is_letter(before) || (absl::ascii_islower(before) && absl::ascii_isupper(c));
    if (is_letter(c) && starts_word) words.emplace_back();
    if (is_letter(c)) words.back() += absl::ascii_tolower(c);
    before = c;
  }
  return words;
}

ColumnName::ColumnName(std::string_view name) {
  const std::string lower = LowerAscii(name);
  // Neo4j, Neptune and RecBole put a column's type after a colon, and pandas ".1" after a repeat.
  const size_t colon = std::min(name.find(':'), name.size());
  const std::string_view type = std::string_view(lower).substr(colon);
  if (name.ends_with(".1")) name.remove_suffix(2);
  if (type.starts_with(":start_id") || type.starts_with(":end_id")) {
    const size_t open = name.find('(', colon);
    if (open != std::string::npos) id_space = name.substr(open + 1, name.find(')') - open - 1);
    name = type.starts_with(":start_id") ? "source" : "target";
  }
  if (colon > 0) name = name.substr(0, colon);
  plain = LowerAscii(name);
  std::erase_if(plain, [](unsigned char c) { return c < 0x80 && !absl::ascii_isalnum(c); });
  if (plain.ends_with("1id") || plain.ends_with("2id")) plain.resize(plain.size() - 2);

  const std::vector<std::string> words = WordsOf(name);
  for (const std::string& written : words) {
    const std::string word = StemOf(written);
    if (!IsKnown("ids", word) && !IsKnown("labels", word) && !IsKnown("roles", word)) kind = word;
  }
  names_ids = IsKnown("things", kind) || (words.size() > 1 && IsKnown("ids", words.back()));
  // A capital letter tells a type from an Indonesian domain name.
  if (words.size() == 2 && name.ends_with(".id") && absl::ascii_isupper(name[0]) && !kind.empty())
    id_space = name.substr(0, name.size() - 3);
}

bool ColumnName::MayNameAnEnd() const {
  const auto has_word = [&](const EndWords& words) {
    return Without(words[0], plain) || Without(words[1], plain);
  };
  return names_ids || std::ranges::any_of(Known().ends, has_word) ||
         std::ranges::any_of(Known().pairs, has_word);
}

bool ColumnName::SurelyNamesAnEnd() const {
  const auto is_named_by = [&](const WordList& words) {
    const std::optional<std::string_view> rest = Without(words, plain);
    return rest && SharedBy(plain, *rest) <= Shared::kLabelWord;
  };
  return std::ranges::any_of(Known().ends, [&](const EndWords& words) {
    return is_named_by(words[0]) || is_named_by(words[1]);
  });
}

std::vector<ColumnPair> CertainEnds(std::span<const ColumnName> names) {
  for (const EndWords& words : Known().ends) {
    std::vector<ColumnPair> pairs = Match(words, names, Shared::kLabelWord);
    if (!pairs.empty()) return pairs;
  }
  return {};
}

std::vector<ColumnPair> PairedEnds(std::span<const ColumnName> names) {
  std::vector<ColumnPair> pairs;
  for (const auto* lines : {&Known().ends, &Known().pairs}) {
    for (const EndWords& words : *lines) {
      for (const ColumnPair pair : Match(words, names, Shared::kOtherWord)) AddNew(pair, pairs);
    }
  }
  return pairs;
}

std::vector<ColumnPair> LikelyEnds(std::span<const ColumnName> names) {
  std::vector<ColumnPair> pairs = CertainEnds(names);
  if (!pairs.empty()) return pairs;
  pairs = PairedEnds(names);
  std::vector<size_t> named;
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i].names_ids) named.push_back(i);
  }
  if (named.size() > 2)
    std::erase_if(named, [&](size_t i) { return IsKnown("rows", names[i].kind); });
  if (named.size() == 2) AddNew({named[0], named[1]}, pairs);
  return pairs;
}

// Names such as "srcip" and "dstip" do not show their words, but they are a pair.
bool AreOneKind(const ColumnName& source, const ColumnName& target) {
  return source.kind.empty() || target.kind.empty() || source.kind == target.kind ||
         !PairedEnds(std::array{source, target}).empty();
}

}  // namespace twohop
