// Critical-points scan conversion: Barkan and Gordon, "The scanline principle", section 3.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace scancast {

/// A vertex from which the boundary goes down the screen both ways, with the ring that it belongs to.
struct CriticalPoint {
  uint32_t vertex, ringStart, ringEnd;
};

/// An entry of an active edge table. It follows one monotone chain of a ring, edge by edge.
struct MonotoneChain {
  uint32_t upper, lower;  ///< The ends of its current edge.
  uint32_t ringStart, ringEnd;
  bool forward;

  MonotoneChain(const CriticalPoint& from, bool runsForward)
      : upper(from.vertex), lower(from.vertex), ringStart(from.ringStart), ringEnd(from.ringEnd), forward(runsForward) {
    step();
  }
  void step() {
    upper = lower;
    if (forward) {
      lower = lower + 1 == ringEnd ? ringStart : lower + 1;
    } else {
      lower = (lower == ringStart ? ringEnd : lower) - 1;
    }
  }
  /// The paper's MOVEUP: goes on to the edge that crosses a scanline. False if the chain turns back before it.
  template <class Point, class Scalar>
  bool advance(const Point* points, Scalar scanline) {
    for (; points[lower].y <= scanline; step()) {
      if (points[lower].y < points[upper].y) return false;
    }
    return true;
  }
};

/// The paper's DETCR: replaces `found` with the critical points of all rings, ordered by y.
template <class Point>
void findCriticalPoints(const Point* points, std::span<const uint32_t> ringEnds, std::vector<CriticalPoint>& found) {
  found.clear();
  uint32_t start = 0;
  for (const uint32_t end : ringEnds) {
    // Along level edges the boundary keeps its way, so begin with the way of the last edge that is not level.
    bool candidate = false;
    for (uint32_t from = end, to = start; from-- > start; to = from) {
      candidate = points[to].y < points[from].y;
      if (points[to].y != points[from].y) break;
    }
    for (uint32_t vertex = start; vertex < end; ++vertex) {
      const auto here = points[vertex].y, next = points[vertex + 1 == end ? start : vertex + 1].y;
      if (candidate && next > here) found.push_back({vertex, start, end});
      if (next != here) candidate = next < here;
    }
    start = end;
  }
  std::sort(found.begin(), found.end(), [points](const CriticalPoint& a, const CriticalPoint& b) {
    return points[a.vertex].y < points[b.vertex].y;
  });
}

/// One polygon's active edge table, a scanline at a time and in double precision: the paper's POLINE. The S-buffer
/// has its own, which takes 16 scanlines at once.
template <class Point>
class ActiveEdgeTable {
 public:
  /// `points` must outlive the table.
  ActiveEdgeTable(const Point* points, std::span<const uint32_t> ringEnds) : points_(points) {
    findCriticalPoints(points, ringEnds, criticalPoints_);
  }

  /// Moves down to a scanline, by any distance, and replaces `crossings` with the x at which the boundary crosses it,
  /// in order. The inside lies from each even crossing up to but not including the next.
  void cross(double scanline, std::vector<double>& crossings) {
    for (; next_ < criticalPoints_.size() && points_[criticalPoints_[next_].vertex].y <= scanline; ++next_) {
      chains_.emplace_back(criticalPoints_[next_], true);
      chains_.emplace_back(criticalPoints_[next_], false);
    }
    crossings.clear();
    for (MonotoneChain chain : chains_) {
      if (!chain.advance(points_, scanline)) continue;
      const Point &upper = points_[chain.upper], &lower = points_[chain.lower];
      chains_[crossings.size()] = chain;
      crossings.push_back(upper.x + (scanline - upper.y) * (lower.x - upper.x) / (lower.y - upper.y));
    }
    chains_.erase(chains_.begin() + crossings.size(), chains_.end());
    std::sort(crossings.begin(), crossings.end());
  }
  bool finished() const { return chains_.empty() && next_ == criticalPoints_.size(); }

 private:
  const Point* points_;
  std::vector<CriticalPoint> criticalPoints_;
  size_t next_ = 0;
  std::vector<MonotoneChain> chains_;
};

}  // namespace scancast
