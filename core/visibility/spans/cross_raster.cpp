// The display generator of Hamlin and Gear's section 5: it makes scanlines of the edges that CROSS found visible, and
// knows nothing of depth.
#include "core/visibility/common/scanline_engine.hpp"
#include "core/visibility/spans/cross.hpp"
#include "core/visibility/spans/span_engines.hpp"

namespace scancast {
namespace {

struct CrossPicture {
  CrossPicture(const Sweep& sweep, Budget steps)
      : handover(sweep),
        facets(facetsOfSweep(sweep, handover, "cross", steps)),
        visible(findVisibleEdges(facets, sweep.camera.coplanarSteps(), steps)) {}

  Handover handover;
  Facets facets;
  VisibleEdges visible;
};

GridPoint firstSampleOf(int row) {
  return GridPoint::nearest({sampleX(0), sampleY(row)});
}

/// The first column whose sample is at or right of an edge. It is exact, so edges keep the order that they had.
int64_t columnAfter(const GridLine& edge, int row) {
  const GridPoint sample = firstSampleOf(row);
  return -floorDivide(edge.side(sample), Exact{edge.dy()} * kGridSteps);
}

class Cross final : public ScanlineEngine {
 private:
  const Handover& start(const Sweep& sweep, const Rect&) override {
    picture_ = &prepareOnce<CrossPicture>(sweep.derived, [&] {
      CrossPicture picture(sweep,
                           Budget("cross", kMostPreparingSteps, "steps at vertices, crossings and intersections"));
      counter("polygons_split") += picture.facets.splits;
      counter("vertices") += picture.visible.vertices;
      counter("crossings") += picture.visible.crossings;
      counter("searches") += picture.visible.searches;
      counter("depth_comparisons") += picture.visible.comparisons;
      return picture;
    });
    waiting_ = picture_->visible.edges;
    active_.clear();
    return picture_->handover;
  }

  void drawScanline(Scanline& line) override {
    const double y = firstSampleOf(line.row()).onScreen().y;
    for (; !waiting_.empty() && waiting_.front().from.y <= y; waiting_ = waiting_.subspan(1)) {
      active_.push_back(waiting_.data());
    }
    std::erase_if(active_, [y](const VisibleEdge* edge) { return edge->to.y <= y; });

    // Each edge flips the bits in which the numbers of its two facets differ, so edges need no sorting.
    flips_.assign(line.right() - line.left(), 0);
    for (const VisibleEdge* edge : active_) {
      const int64_t column = std::max<int64_t>(columnAfter(edge->line, line.row()), line.left());
      if (column < line.right()) flips_[column - line.left()] ^= edge->left ^ edge->right;
    }
    uint32_t facet = kNoFacet;
    for (int first = line.left(), end = first; first < line.right(); first = end) {
      facet ^= flips_[first - line.left()];
      for (++end; end < line.right() && flips_[end - line.left()] == 0;) ++end;
      if (facet != kNoFacet) line.fill(first, end, picture_->facets[facet].plane, picture_->facets[facet].surface);
    }
  }

  const CrossPicture* picture_ = nullptr;
  std::span<const VisibleEdge> waiting_;
  std::vector<const VisibleEdge*> active_;
  std::vector<uint32_t> flips_;
};

}  // namespace

std::unique_ptr<Engine> makeCrossEngine() {
  return std::make_unique<Cross>();
}

}  // namespace scancast
