#include "core/traversal/first_members.h"

#include <algorithm>
#include <array>
#include <bit>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

// What a member takes while it is kept, sorted and moved out, besides the text of its id.
constexpr uint64_t kBytesPerMember = 160;

// Eight bytes of an id from `offset` on, as a number that sorts as they do.
uint64_t DigitOf(std::string_view id, size_t offset) {
  std::array<char, sizeof(uint64_t)> bytes{};
  id.copy(bytes.data(), bytes.size(), std::min(offset, id.size()));
  return __builtin_bswap64(std::bit_cast<uint64_t>(bytes));
}

}  // namespace

struct FirstMembers::SortKey {
  uint64_t digit;
  size_t entry;
};

FirstMembers::FirstMembers(Query& query, OrderKey key, const Page& page, size_t offers)
    : Traversal(query), key_(key), page_(&page) {
  // Growing would copy them all while changes wait. Pages that are never written cost nothing.
  const size_t most = std::min({offers, page.limit, page.max_bytes / kBytesPerMember});
  entries_.reserve(std::min(offers, 2 * most + 2));
}

void FirstMembers::Offer(Vertex vertex, Member member) {
  ++offered_;
  if (first_left_out_ && key_(member) > key_(*first_left_out_)) return;
  member.id = view().Id(vertex);
  if (page_->after && !Precedes(*page_->after, member)) return;
  if (first_left_out_ && !Precedes(member, *first_left_out_)) return;
  const uint64_t bytes = kBytesPerMember + member.id.size();
  if (!first_left_out_) pacer().NoteMemory(bytes);
  bytes_ += bytes;
  entries_.push_back({std::move(member), vertex});
  // Halving them now and then takes constant time for each, where a heap would not.
  const size_t half = entries_.size() / 2;
  if (half > 0 && (half >= page_->limit || bytes_ > page_->max_bytes))
    pacer().WithoutLockIfLong(16 * half, [&] { KeepFirst(half); });
}

void FirstMembers::KeepFirst(size_t count) {
  const auto cut = entries_.begin() + static_cast<ptrdiff_t>(count);
  std::ranges::nth_element(entries_, cut, std::bind_front(&FirstMembers::Precedes, this),
                           &Entry::member);
  for (const Entry& entry : std::span(entries_).subspan(count))
    bytes_ -= kBytesPerMember + entry.member.id.size();
  first_left_out_ = std::move(cut->member);
  entries_.erase(cut, entries_.end());
}

// It sorts by the key, then each run of ties by the first eight bytes of the id, and so on. So the
// comparisons read small records that lie side by side, and not the ids.
std::vector<FirstMembers::SortKey> FirstMembers::Sorted() const {
  std::vector<SortKey> keys(entries_.size());
  for (size_t i = 0; i < keys.size(); ++i) keys[i] = {key_(entries_[i].member), i};
  const auto id_of = [&](const SortKey& key) -> const auto& {
    return entries_[key.entry].member.id;
  };
  constexpr ptrdiff_t kShortRun = 16;
  // Each run has its digits, and the offset in the ids of the next ones.
  std::vector<std::pair<std::span<SortKey>, size_t>> runs = {{keys, 0}};
  while (!runs.empty()) {
    const auto [run, offset] = runs.back();
    runs.pop_back();
    if (!std::ranges::is_sorted(run, {}, &SortKey::digit))
      std::ranges::sort(run, {}, &SortKey::digit);
    for (auto first = run.begin(), last = first; first != run.end(); first = last) {
      while (last != run.end() && last->digit == first->digit) ++last;
      if (last - first <= kShortRun || offset >= kMaxIdBytes) {
        if (last - first > 1) std::ranges::sort(first, last, {}, id_of);
        continue;
      }
      for (SortKey& key : std::span(first, last)) key.digit = DigitOf(id_of(key), offset);
      runs.emplace_back(std::span(first, last), offset + sizeof(uint64_t));
    }
  }
  return keys;
}

Members FirstMembers::Take() {
  constexpr size_t kPrefetchAhead = 16;
  std::vector<SortKey> keys;
  pacer().WithoutLockIfLong(16 * entries_.size(), [&] {
    if (entries_.size() > page_->limit) KeepFirst(page_->limit);
    keys = Sorted();
  });
  Members list{.total = offered_, .more = first_left_out_.has_value()};
  list.members.reserve(keys.size());
  for (size_t i = 0; i < keys.size() && pacer().YieldAfter(8); ++i) {
    if (i + kPrefetchAhead < keys.size()) {
      const Entry& ahead = entries_[keys[i + kPrefetchAhead].entry];
      Prefetch(&ahead.member);
      Prefetch(&ahead.vertex);
    }
    Entry& entry = entries_[keys[i].entry];
    if (!WasDeleted(entry.vertex)) list.members.push_back(std::move(entry.member));
  }
  pacer().WithoutLockIfLong(entries_.size(), [&] { entries_ = std::vector<Entry>(); });
  // An empty page has no last member to go on from, and would look like the end of the list.
  if (list.more && list.members.empty() && !steps().HasMissed())
    pacer().Check(
        absl::UnavailableError("every member of this page was deleted meanwhile; ask again"));
  list.position = query().position();
  return list;
}

}  // namespace twohop
