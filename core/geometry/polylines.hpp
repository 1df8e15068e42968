// Joins loose segments into polylines, for the lines of drawings and the outlines of cuts.
#pragma once

#include <span>
#include <vector>

#include "core/geometry/vectors.hpp"

namespace scancast {

struct Segment {
  dvec2 from, to;
};

struct Polyline {
  std::vector<dvec2> points;  ///< The last repeats the first if it is closed.
  double agreement = 0;       ///< The length that runs the way that its segments did, less the rest.

  bool closed() const { return points.front() == points.back(); }
  double length() const;
};

/// Where several segments meet, a polyline goes on along the straightest, or first of all along one that points on.
enum class Joining : uint8_t { Straightest, Directed };

/// Joins segments whose ends are within `tolerance` of each other. Those that shrink to a point are dropped.
std::vector<Polyline> joinSegments(std::span<const Segment> segments, double tolerance, Joining joining);

/// Drops the points that lie within `tolerance` of a straight run.
void straighten(Polyline& line, double tolerance);

}  // namespace scancast
