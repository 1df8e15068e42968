#include "core/visibility/spans/active_edges.hpp"

#include <algorithm>

namespace scancast {

EdgeTable::EdgeTable(const ScreenPolygons& polygons) {
  for (uint32_t index = 0; index < polygons.size(); ++index) {
    const std::span<const dvec2> points = polygons.points(polygons[index]);
    uint32_t start = 0;
    for (const uint32_t end : polygons.ringEnds(polygons[index])) {
      for (uint32_t from = end - 1, to = start; to < end; from = to++) {
        const bool down = points[from].y < points[to].y;
        const dvec2 &top = points[down ? from : to], &bottom = points[down ? to : from];
        const int first = firstRow(top.y), last = firstRow(bottom.y);
        if (first < last) edges_.push_back({top, (bottom.x - top.x) / (bottom.y - top.y), first, last, index});
      }
      start = end;
    }
  }
  std::ranges::sort(edges_, {}, &Edge::firstRow);
}

void ActiveEdgeList::restart(const EdgeTable& table) {
  waiting_ = table.edges();
  entries_.clear();
}

std::span<const ActiveEdgeList::Entry> ActiveEdgeList::advance(int row) {
  std::erase_if(entries_, [row](const Entry& entry) { return entry.edge->endRow <= row; });
  const size_t kept = entries_.size();
  for (; !waiting_.empty() && waiting_.front().firstRow <= row; waiting_ = waiting_.subspan(1)) {
    if (waiting_.front().endRow > row) entries_.push_back({0, waiting_.front().polygon, waiting_.data()});
  }
  // The papers add the slope to the last x. That would round differently for each scanline that a range begins at.
  for (Entry& entry : entries_) {
    entry.column = firstColumn(entry.edge->top.x + entry.edge->slope * (sampleY(row) - entry.edge->top.y));
  }
  sort(kept);
  return entries_;
}

/// The entries that were kept are nearly in order, which suits an insertion sort. The new ones are merged in.
void ActiveEdgeList::sort(size_t kept) {
  const auto before = [](const Entry& a, const Entry& b) {
    return a.column != b.column ? a.column < b.column : a.polygon < b.polygon;
  };
  size_t sorted = 0;
  for (size_t moves = 0; sorted < kept && moves <= 8 * kept; ++sorted) {
    for (size_t place = sorted; place > 0 && before(entries_[place], entries_[place - 1]); --place, ++moves) {
      std::swap(entries_[place], entries_[place - 1]);
    }
  }
  std::sort(entries_.begin() + sorted, entries_.end(), before);
  std::inplace_merge(entries_.begin(), entries_.begin() + sorted, entries_.end(), before);
}

}  // namespace scancast
