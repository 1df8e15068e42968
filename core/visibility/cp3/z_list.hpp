// CP3's horizontal sweep: Barkan and Gordon, "CP3", 4.1, 4.2 and appendix B.
#pragma once

#include "core/visibility/cp3/active_object.hpp"

namespace scancast {

/// Columns of a scanline in which one object hides all others of its set.
struct VisibleRun {
  ActiveObject* object;
  int first, end;
};

/// The axes that the line through the current sample cuts and that may yet show: near to far, each ending farther right
/// than the one before it.
class ZList {
 public:
  /// The paper's CP3_Line. `axes` are those of disjoint solids, ordered by their x-critical points. Appends to `runs`.
  void sweep(std::span<const Axis> axes, const Scanline& line, std::vector<VisibleRun>& runs);

  uint64_t axisComparisons = 0, slopeComparisons = 0;

 private:
  void showUpTo(int column, std::vector<VisibleRun>& runs);
  void add(const Axis& axis);
  bool inFront(const Axis& added, const Axis& listed);

  std::vector<const Axis*> axes_;
  int column_ = 0;  ///< The first that is not decided.
  double y_ = 0, threshold_ = 0;
};

}  // namespace scancast
