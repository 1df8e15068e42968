// Turns the edges that CROSS found visible into the polylines of a drawing.
#pragma once

#include <array>
#include <vector>

#include "core/drawing/exposed_faces.hpp"
#include "core/drawing/line_rule.hpp"
#include "core/visibility/spans/cross.hpp"

namespace scancast {

/// By `LineKind`.
using Lines = std::array<std::vector<Polyline>, 3>;

/// What CROSS made of a sweep.
struct Visibility {
  const Sweep& sweep;
  const Occluders& exposed;
  const Facets& facets;
  const VisibleEdges& visible;
};

/// Picks the visible edges that are worth a line of at least the `lightest` kind, adds the cut `sheets`, and joins
/// them.
Lines traceLines(const Visibility& visibility, std::span<const Segment> sheets, LineKind lightest, Budget& steps);

}  // namespace scancast
