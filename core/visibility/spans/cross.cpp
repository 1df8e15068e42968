#include "core/visibility/spans/cross.hpp"

#include <algorithm>
#include <deque>
#include <queue>
#include <tuple>
#include <utility>

#include "core/visibility/spans/cross_regions.hpp"

namespace scancast {
namespace {

/// A place in the sweep, in grid steps. A crossing is put before or after each vertex without error.
struct SweepPlace {
  int64_t y;
  double belowY;  ///< From 0 to 1, and 0 only if `y` is exact.
  double x;

  static SweepPlace of(const GridPoint& vertex) { return {vertex.y, 0, static_cast<double>(vertex.x)}; }
  dvec2 onScreen() const {
    const double level = static_cast<double>(y);
    return dvec2(x, belowY > 0 ? level + std::clamp(belowY, 0x1p-10, 1 - 0x1p-10) : level) * kGridStep;
  }
  auto operator<=>(const SweepPlace&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Where `first`, the left of two edges that are known to cross, meets `second`.
SweepPlace crossingOf(const GridLine& first, const GridLine& second) {
  const Exact part = -second.side(first.top), whole = first.gainOn(second);
  const auto along = [&](int64_t length) {
    const int64_t steps = floorDivide(length * part, whole);
    return std::pair(steps, static_cast<double>(length * part - steps * whole) / static_cast<double>(whole));
  };
  const auto [down, belowY] = along(first.dy());
  const auto [right, beyondX] = along(first.dx());
  const double fraction = beyondX > 0 ? std::clamp(beyondX, 0x1p-10, 1 - 0x1p-10) : 0;
  return {first.top.y + down, belowY, static_cast<double>(first.top.x + right) + fraction};
}

class CrossSweep {
 public:
  CrossSweep(const Facets& facets, int coplanarSteps, Budget& steps)
      : edges_(classifyEdges(facets, FacetOrder(coplanarSteps))),
        regions_(facets, coplanarSteps, steps),
        steps_(steps) {}

  VisibleEdges run() {
    while (begun_ < edges_.size() || !endings_.empty()) {
      GridPoint vertex = begun_ < edges_.size() ? edges_[begun_].line.top : endings_.top().first;
      if (!endings_.empty()) vertex = std::min(vertex, endings_.top().first);
      while (!crossings_.empty() && crossings_.top().place < SweepPlace::of(vertex)) processCrossing();
      processVertex(vertex);
    }
    std::erase_if(result_.edges, [](const VisibleEdge& edge) { return edge.from == edge.to; });
    result_.comparisons = regions_.comparisons();
    result_.searches = regions_.searches();
    return std::move(result_);
  }

 private:
  static constexpr size_t kNotShown = SIZE_MAX;

  struct Entry : ActiveEdge {
    size_t number = 0;         ///< Its place in `edges_`.
    size_t shown = kNotShown;  ///< Its stretch in the result, while that grows.
  };

  struct Crossing {
    SweepPlace place;
    Entry* first;
    size_t firstNumber, secondNumber;  ///< Entries are used again, so these tell if it is out of date.

    bool operator>(const Crossing& other) const {
      return std::tie(place, firstNumber, secondNumber) > std::tie(other.place, other.firstNumber, other.secondNumber);
    }
  };

  using Ending = std::pair<GridPoint, Entry*>;

  static Entry* nextOf(const ActiveEdge& edge) { return static_cast<Entry*>(edge.next); }

  static void link(ActiveEdge* left, ActiveEdge* right) {
    left->next = right;
    if (right) right->previous = left;
  }

  /// Section 4.2. Edges that only pass through the vertex are placed anew with those that begin on it.
  void processVertex(const GridPoint& vertex) {
    steps_.spend(40);
    ++result_.vertices;
    here_ = vertex.onScreen();
    ActiveEdge* const before = locate(vertex);
    Region beyond = before->onRight;
    Entry* after = nextOf(*before);
    leaving_.clear();
    for (; after && after->line.side(vertex) == 0; after = nextOf(*after)) {
      beyond = after->onRight;
      if (after->line.bottom == vertex) {
        retire(*after);
      } else {
        leaving_.push_back(after);
      }
    }
    for (; begun_ < edges_.size() && edges_[begun_].line.top == vertex; ++begun_) leaving_.push_back(activate(begun_));
    steps_.spend(20 * leaving_.size());

    // Of edges that coincide, right edges come first, so that facets that abut do not overlap.
    std::ranges::sort(leaving_, [](const Entry* a, const Entry* b) {
      if (const Exact gain = a->line.gainOn(b->line); gain != 0) return gain < 0;
      return a->type() != b->type() ? a->type() > b->type() : a->number < b->number;
    });
    ActiveEdge* last = before;
    for (Entry* entry : leaving_) {
      link(last, entry);
      entry->spanning.clear();
      entry->onRight = entry == leaving_.back() ? beyond : regions_.rightOf(*entry);
      show(*entry);
      last = entry;
    }
    link(last, after);
    if (after) show(*after);
    foreseeCrossing(*before);
    if (last != before) foreseeCrossing(*last);
  }

  /// The last entry left of a vertex. An edge that ends there gives it; otherwise the list is searched.
  ActiveEdge* locate(const GridPoint& vertex) {
    ActiveEdge* before = &head_;
    for (; !endings_.empty() && endings_.top().first == vertex; endings_.pop()) before = endings_.top().second;
    if (before != &head_) {
      while (before != &head_ && before->line.side(vertex) == 0) before = before->previous;
      return before;
    }
    uint64_t walked = 0;
    for (; before->next && before->next->line.side(vertex) > 0; before = before->next) ++walked;
    steps_.spend(walked / 2);
    return before;
  }

  Entry* activate(size_t number) {
    if (spare_.empty()) spare_.push_back(&entries_.emplace_back());
    Entry* const entry = spare_.back();
    spare_.pop_back();
    *entry = {{edges_[number]}, number};
    endings_.emplace(entry->line.bottom, entry);
    return entry;
  }

  void retire(Entry& entry) {
    if (entry.shown != kNotShown) result_.edges[entry.shown].to = here_;
    entry.number = edges_.size();
    spare_.push_back(&entry);
  }

  /// Adds an entry and its right neighbour to the crossing list, if they cross before either ends.
  void foreseeCrossing(ActiveEdge& left) {
    if (&left == &head_ || !left.next) return;
    const GridLine &first = left.line, &second = left.next->line;
    if (first.bottom < second.bottom ? second.side(first.bottom) <= 0 : first.side(second.bottom) >= 0) return;
    auto& entry = static_cast<Entry&>(left);
    crossings_.push({crossingOf(first, second), &entry, entry.number, nextOf(entry)->number});
  }

  /// Section 4.3.
  void processCrossing() {
    const Crossing crossing = crossings_.top();
    crossings_.pop();
    steps_.spend(20);
    Entry *const first = crossing.first, *const second = nextOf(*first);
    if (first->number != crossing.firstNumber || !second || second->number != crossing.secondNumber) return;
    ++result_.crossings;
    const dvec2 place = crossing.place.onScreen();
    here_ = {place.x, std::max(place.y, here_.y)};

    ActiveEdge* const before = first->previous;
    link(first, second->next);
    link(before, second);
    link(second, first);
    const Region closed = std::exchange(first->onRight, second->onRight);
    std::swap(first->spanning, second->spanning);
    second->spanning.clear();
    second->onRight = regions_.afterCrossing(*first, *second, closed, first->onRight);
    show(*second);
    show(*first);
    foreseeCrossing(*before);
    foreseeCrossing(*first);
  }

  /// Brings the result up to date with what shows on the two sides of an entry.
  void show(Entry& entry) {
    const uint32_t left = entry.onLeft().visible, right = entry.onRight.visible;
    if (entry.shown != kNotShown) {
      VisibleEdge& stretch = result_.edges[entry.shown];
      if (stretch.left == left && stretch.right == right) return;
      stretch.to = here_;
    }
    entry.shown = entry.visible() ? result_.edges.size() : kNotShown;
    if (!entry.visible()) return;
    stretches_.spend(1);
    result_.edges.push_back({entry.line, here_, here_, left, right});
  }

  const std::vector<CrossEdge> edges_;
  size_t begun_ = 0;
  RegionFinder regions_;
  Budget& steps_;
  Budget stretches_{"cross", 3000000, "visible stretches of edges"};
  ActiveEdge head_{};  ///< Stands left of all entries.
  std::deque<Entry> entries_;
  std::vector<Entry*> spare_, leaving_;
  std::priority_queue<Ending, std::vector<Ending>, std::greater<>> endings_;
  std::priority_queue<Crossing, std::vector<Crossing>, std::greater<>> crossings_;
  dvec2 here_{0};
  VisibleEdges result_;
};

}  // namespace

VisibleEdges findVisibleEdges(const Facets& facets, int coplanarSteps, Budget& steps) {
  return CrossSweep(facets, coplanarSteps, steps).run();
}

}  // namespace scancast
