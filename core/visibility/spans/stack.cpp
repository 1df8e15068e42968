// STACK: Hamlin and Gear, "Raster-scan hidden surface algorithm techniques", section 3.
//
// A polygon is processed by walking the active edge list from its left edge to its right. When one that hides it is
// entered, it waits on a stack. So nearer polygons finish first, and the order of finishing, their rank, answers most
// questions of depth on the next scanline.
#include <climits>
#include <utility>

#include "core/visibility/common/scanline_engine.hpp"
#include "core/visibility/spans/active_edges.hpp"
#include "core/visibility/spans/separate.hpp"
#include "core/visibility/spans/span_engines.hpp"

namespace scancast {
namespace {

struct StackPicture {
  StackPicture(const Sweep& sweep, Budget steps)
      : handover(sweep), facets(facetsOfSweep(sweep, handover, "stack", steps)), table(facets.polygons) {}

  Handover handover;
  Facets facets;
  EdgeTable table;
};

class Stack final : public ScanlineEngine {
 private:
  static constexpr uint32_t kNobody = UINT32_MAX;

  /// What a scanline has found out about a polygon.
  struct Record {
    int row = -2;
    int first = 0, end = 0;  ///< Its columns.
    uint32_t rank = 0;       ///< From 1. It is 0 until its processing ends, and for good if it never begins.
    uint32_t place = 0;      ///< In `entered_`.
    uint32_t pointer = 0;    ///< The last place that its processing has looked at.
  };

  struct PolygonState {
    Record now, before;
    uint32_t hiddenBy = kNobody;  ///< The polygon that it was last entered behind.
  };

  const Handover& start(const Sweep& sweep, const Rect&) override {
    picture_ = &prepareOnce<StackPicture>(sweep.derived, [&] {
      StackPicture picture(sweep, Budget("stack", kMostPreparingSteps, "steps of separating faces that intersect"));
      counter("polygons_split") += picture.facets.splits;
      return picture;
    });
    edges_.restart(picture_->table);
    states_.assign(picture_->facets.size(), {});
    order_ = FacetOrder(sweep.camera.coplanarSteps());
    return picture_->handover;
  }

  void drawScanline(Scanline& line) override {
    Budget steps("stack", kMostScanlineSteps, "steps on a scanline");
    readEdges(line.row());
    ranksHold_ = !closeCall_;
    closeCall_ = false;
    ranked_ = 0;
    painted_ = INT_MIN;
    for (uint32_t place = 0; place < entered_.size(); ++place) {
      if (!finished(entered_[place])) push(place);
      while (!stack_.empty()) processCurrent(line, steps);
    }
  }

  /// Notes each polygon's columns, and lists the polygons in the order in which the scan ray enters them.
  void readEdges(int row) {
    entered_.clear();
    stack_.clear();
    for (const ActiveEdgeList::Entry& entry : edges_.advance(row)) {
      PolygonState& state = states_[entry.polygon];
      if (state.now.row == row) {
        state.now.end = entry.column;
      } else {
        state.before = std::exchange(state.now, {.row = row, .first = entry.column});
        entered_.push_back(entry.polygon);
      }
    }
    std::erase_if(entered_, [&](uint32_t polygon) { return states_[polygon].now.first == states_[polygon].now.end; });
  }

  /// The paper's mark: the output has passed the polygon's right edge.
  bool finished(uint32_t polygon) const { return states_[polygon].now.end <= painted_; }

  void push(uint32_t place) {
    Record& record = states_[entered_[place]].now;
    record.place = record.pointer = place;
    stack_.push_back(entered_[place]);
  }

  /// Goes on with the polygon on top of the stack until it ends or another hides it.
  void processCurrent(Scanline& line, Budget& steps) {
    const uint32_t current = stack_.back();
    Record& record = states_[current].now;
    if (!finished(current)) {
      while (record.pointer + 1 < entered_.size() && states_[entered_[record.pointer + 1]].now.first < record.end) {
        steps.spend(1);
        const uint32_t other = entered_[++record.pointer];
        if (finished(other) || !hidesCurrent(other, current, line)) continue;
        paint(line, current, states_[other].now.first);
        return push(record.pointer);
      }
      paint(line, current, record.end);
    }
    record.rank = ++ranked_;
    stack_.pop_back();
  }

  /// After a pop the pointer has jumped to the left, so only what lies beyond all earlier output is painted.
  void paint(Scanline& line, uint32_t index, int end) {
    const ScreenPolygon& polygon = picture_->facets.polygons[index];
    line.fill(std::max(painted_, states_[index].now.first), end, polygon.plane, polygon.surface);
    painted_ = std::max(painted_, end);
  }

  /// Whether a polygon that is entered within the current one hides it.
  bool hidesCurrent(uint32_t index, uint32_t currentIndex, const Scanline& line) {
    PolygonState& other = states_[index];
    const PolygonState& current = states_[currentIndex];
    if (other.hiddenBy == currentIndex) return false;
    if (ranksHold_ && rankedTogether(other.before, current.before, line.row() - 1)) {
      return other.before.rank < current.before.rank;
    }
    // They do not intersect, so one point decides. It is the middle of their overlap, as they may touch at its ends.
    ++comparisons_;
    const ScreenPolygon &polygon = picture_->facets.polygons[index],
                        &currentPolygon = picture_->facets.polygons[currentIndex];
    const double middle = (sampleX(other.now.first) + sampleX(std::min(other.now.end, current.now.end) - 1)) / 2;
    const double lead = order_.leadAt(polygon.plane, currentPolygon.plane, {middle, line.y()});
    if (std::abs(lead) <= 1) {
      closeCall_ = true;
      return polygon.surface > currentPolygon.surface;
    }
    if (lead < 0) other.hiddenBy = currentIndex;
    return lead > 0;
  }

  /// Two ranks mean something only if one polygon was entered while the other was being processed.
  static bool rankedTogether(const Record& a, const Record& b, int row) {
    return a.row == row && b.row == row && a.rank && b.rank &&
           std::max(a.place, b.place) <= std::min(a.pointer, b.pointer);
  }

  const StackPicture* picture_ = nullptr;
  FacetOrder order_{0};
  ActiveEdgeList edges_;
  std::vector<PolygonState> states_;
  std::vector<uint32_t> entered_;
  std::vector<uint32_t> stack_;
  int painted_ = 0;  ///< The column after the last that was output.
  uint32_t ranked_ = 0;
  /// Two polygons were equally near. They may part on the next scanline, either way, so it cannot trust the ranks.
  bool closeCall_ = false, ranksHold_ = false;
  uint64_t& comparisons_ = counter("depth_comparisons");
};

}  // namespace

std::unique_ptr<Engine> makeStackEngine() {
  return std::make_unique<Stack>();
}

}  // namespace scancast
