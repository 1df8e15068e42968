// An object of CP3's sweep: Barkan and Gordon, "CP3", 4.1.
#pragma once

#include "core/visibility/cp3/cpg.hpp"

namespace scancast {

class ActiveObject;

/// The line from the leftmost to the rightmost point of a solid's cut by a scanplane. It lies within the solid, so
/// the axes of disjoint solids stand in the order of the solids.
struct Axis {
  dvec2 left, right;  ///< Each is x and nearness. The left one is the x-critical point.
  int first, end;     ///< The columns between them.
  ActiveObject* object;

  double slope() const { return (right.y - left.y) / (right.x - left.x); }
  double nearness(double x) const { return left.y + slope() * (x - left.x); }
};

/// A solid that the scanplane cuts. While it is hidden, only its silhouette is followed.
class ActiveObject {
 public:
  /// Finds the front faces and the silhouette between them and the back faces. `view` must outlive the object's use.
  void start(const SolidView& view);

  const SolidView& view() const { return *view_; }
  /// The paper's Sil_Update: moves the silhouette down to a scanline, over any distance.
  Axis updateSilhouette(double y);
  /// The paper's AET_Update: brings the whole graph down to the scanline, from where it last showed.
  const PlanarGraph& updateGraph(double y);

 private:
  const SolidView* view_ = nullptr;
  std::vector<uint8_t> fronts_;
  /// The silhouette's edges that cross a scanline, by their upper ends. Those from `firstActive_` up to `nextEdge_`
  /// cross the current one: two, or more on a face that is seen edge-on.
  std::vector<EdgeLine> silhouette_;
  size_t firstActive_ = 0, nextEdge_ = 0;
  bool hasShown_ = false;
  PlanarGraph graph_;
};

}  // namespace scancast
