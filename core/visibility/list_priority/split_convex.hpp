// Polygon splitting: the lecture "Hidden Surface Algorithms", 6.1.
#pragma once

#include <span>
#include <vector>

namespace scancast {

/// Appends to `kept` the part of a convex ring where `side(point)`, a linear function, is positive. Vertices within
/// `tolerance` of zero count as on the cut. With `side` negated it gives the rest, cut at exactly the same points.
template <class Point, class Side>
void keepPositivePart(std::span<const Point> ring, Side side, double tolerance, std::vector<Point>& kept) {
  const Point* from = &ring.back();
  double fromSide = side(*from);
  for (const Point& to : ring) {
    const double toSide = side(to);
    if ((fromSide > tolerance && toSide < -tolerance) || (fromSide < -tolerance && toSide > tolerance)) {
      kept.push_back(*from + (to - *from) * (fromSide / (fromSide - toSide)));
    }
    if (toSide >= -tolerance) kept.push_back(to);
    from = &to;
    fromSide = toSide;
  }
}

}  // namespace scancast
