// The scan-line algorithm, as in section 4 of the lecture "Hidden surface algorithms". Each sample is painted once.
// Polygons may be concave, have holes and intersect.
#include "core/visibility/common/scanline_engine.hpp"
#include "core/visibility/spans/active_edges.hpp"
#include "core/visibility/spans/facet.hpp"
#include "core/visibility/spans/span_engines.hpp"

namespace scancast {
namespace {

struct ScanPicture {
  explicit ScanPicture(const Sweep& sweep)
      : handover(sweep),
        polygons(projectSweep(sweep, handover, {.engine = "scan", .convex = false})),
        table(polygons) {}

  Handover handover;
  ScreenPolygons polygons;
  EdgeTable table;
};

class Scan final : public ScanlineEngine {
 private:
  /// The columns between two edges of a polygon.
  struct Span {
    int first, end;
    double atZero, perColumn;  ///< Its nearness along the scanline.
    const ScreenPolygon* polygon;
  };

  const Handover& start(const Sweep& sweep, const Rect&) override {
    picture_ = &prepareOnce<ScanPicture>(sweep.derived, [&] { return ScanPicture(sweep); });
    edges_.restart(picture_->table);
    entered_.assign(picture_->polygons.size(), kOutside);
    tolerance_ = coplanarTolerance(sweep.camera.coplanarSteps());
    return picture_->handover;
  }

  void drawScanline(Scanline& line) override {
    Budget steps("scan", kMostScanlineSteps, "steps on a scanline");
    pairEdges(line);
    begun_.clear();
    next_ = 0;
    for (int column = line.left(); column < line.right();) {
      moveTo(column);
      if (begun_.empty()) {
        column = next_ < spans_.size() ? spans_[next_].first : line.right();
        continue;
      }
      const Span& current = nearestAt(column);
      const int end = endOfVisibleSpan(current, column, steps);
      line.fill(column, end, current.polygon->plane, current.polygon->surface);
      column = end;
    }
  }

  /// Turns the active edges into spans, ordered by their first column. An edge enters or leaves its polygon in turn.
  void pairEdges(const Scanline& line) {
    spans_.clear();
    for (const ActiveEdgeList::Entry& entry : edges_.advance(line.row())) {
      uint32_t& entered = entered_[entry.polygon];
      if (entered != kOutside) {
        spans_[entered].end = entry.column;
        entered = kOutside;
        continue;
      }
      entered = spans_.size();
      const ScreenPolygon& polygon = picture_->polygons[entry.polygon];
      spans_.push_back({entry.column, 0, polygon.plane.at(sampleX(0), line.y()), polygon.plane.perX, &polygon});
    }
    std::erase_if(spans_, [](const Span& span) { return span.end == span.first; });
  }

  /// Leaves in `begun_` the spans that hold a column.
  void moveTo(int column) {
    for (; next_ < spans_.size() && spans_[next_].first <= column; ++next_) begun_.push_back(&spans_[next_]);
    std::erase_if(begun_, [column](const Span* span) { return span->end <= column; });
  }

  const Span& nearestAt(int column) {
    const Span* nearest = begun_.front();
    for (const Span* span : std::span(begun_).subspan(1)) {
      if (crossover(*span, *nearest, column, column + 1) == column) nearest = span;
    }
    return *nearest;
  }

  /// The first column after `column` at which the current span ends or another comes in front of it.
  int endOfVisibleSpan(const Span& current, int column, Budget& steps) {
    int end = current.end;
    for (const Span* span : begun_) {
      if (span != &current) end = crossover(*span, current, column + 1, end);
    }
    size_t later = next_;
    for (; later < spans_.size() && spans_[later].first < end; ++later) {
      end = crossover(spans_[later], current, spans_[later].first, end);
    }
    steps.spend(2 * begun_.size() + later - next_);
    return end;
  }

  /// The first column from `first` at which `span` hides `current`, or `end` if there is none before that.
  int crossover(const Span& span, const Span& current, int first, int end) {
    const int last = std::min(end, span.end) - 1;
    if (first > last) return end;
    ++comparisons_;
    const double scale = coplanarHandicap(span.polygon->surface, current.polygon->surface, tolerance_);
    const double lead = span.atZero - current.atZero * scale, gain = span.perColumn - current.perColumn * scale;
    if (gain == 0) return lead > 0 ? first : end;
    // The two are equally near at the column -lead / gain.
    const int equal = ceiling(-lead / gain);
    if (gain < 0) return first < equal ? first : end;
    return equal <= last ? std::max(first, equal) : end;
  }

  static constexpr uint32_t kOutside = UINT32_MAX;

  const ScanPicture* picture_ = nullptr;
  double tolerance_ = 0;
  ActiveEdgeList edges_;
  std::vector<uint32_t> entered_;  ///< For each polygon, the span that still lacks its right edge.
  std::vector<Span> spans_;
  std::vector<const Span*> begun_;
  size_t next_ = 0;  ///< The first span that has not begun.
  uint64_t& comparisons_ = counter("depth_comparisons");
};

}  // namespace

std::unique_ptr<Engine> makeScanEngine() {
  return std::make_unique<Scan>();
}

}  // namespace scancast
