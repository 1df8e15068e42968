#include "core/visibility/cp3/z_list.hpp"

namespace scancast {

void ZList::sweep(std::span<const Axis> axes, const Scanline& line, std::vector<VisibleRun>& runs) {
  axes_.clear();
  column_ = line.left();
  y_ = line.y();
  threshold_ = line.coplanarSteps() * 0x1p-21;
  for (const Axis& axis : axes) {
    if (std::max(axis.first, line.left()) >= std::min(axis.end, line.right())) continue;
    showUpTo(axis.first, runs);
    add(axis);
  }
  showUpTo(line.right(), runs);
}

/// The first object on the list shows until it ends, and then the next.
void ZList::showUpTo(int column, std::vector<VisibleRun>& runs) {
  while (!axes_.empty() && column_ < column) {
    const Axis& current = *axes_.front();
    const int end = std::min(current.end, column);
    if (!runs.empty() && runs.back().object == current.object && runs.back().end == column_) {
      runs.back().end = end;
    } else {
      runs.push_back({current.object, column_, end});
    }
    column_ = end;
    if (current.end == end) axes_.erase(axes_.begin());
  }
  column_ = std::max(column_, column);
}

void ZList::add(const Axis& axis) {
  auto place = axes_.begin();
  for (; place != axes_.end() && !inFront(axis, **place); ++place) {
    if ((*place)->end >= axis.end) return;  // It is hidden to its end.
  }
  // It hides to their ends the axes behind it that end no farther right.
  auto kept = place;
  while (kept != axes_.end() && (*kept)->end <= axis.end) ++kept;
  axes_.insert(axes_.erase(place, kept), &axis);
}

/// Compares depths at the new axis's x-critical point, in the paper's extra-safe mode.
bool ZList::inFront(const Axis& added, const Axis& listed) {
  ++axisComparisons;
  const double threshold = threshold_ * added.left.y;
  const double lead = added.left.y - listed.nearness(added.left.x);
  if (std::abs(lead) > threshold) return lead > 0;

  // They touch there, and rounding may have made them cross. The one that slopes towards the eye is in front.
  ++slopeComparisons;
  const double gain = (added.slope() - listed.slope()) * (std::min(added.right.x, listed.right.x) - added.left.x);
  if (std::abs(gain) > 2 * threshold) return gain > 0;

  // Both run along the face in which the solids touch, a case that the paper leaves open. Their fronts decide.
  const int middle = (std::max(added.first, column_) + std::min(added.end, listed.end) - 1) / 2;
  return added.object->updateGraph(y_).nearnessAt(middle) > listed.object->updateGraph(y_).nearnessAt(middle);
}

}  // namespace scancast
