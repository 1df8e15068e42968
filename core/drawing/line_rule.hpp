// Decides whether an edge between two surfaces is drawn, and with which pen.
#pragma once

#include <optional>

#include "core/visibility/spans/facet.hpp"

namespace scancast {

/// From the lightest to the heaviest.
enum class LineKind : uint8_t {
  Crease,   ///< Two surfaces meet or intersect at an angle, or another object or material begins.
  Outline,  ///< One surface passes behind another.
  Cut,      ///< The section plane.
};

/// What shows on one side of an edge, if anything.
using Side = std::optional<Facet>;

bool isCap(const Side& side);

/// The line that is due where two surfaces meet on the screen. It is the rule of the raster style `hidden-line`.
std::optional<LineKind> lineBetween(const Sweep& sweep, const Side& a, const Side& b, const dvec2& point);

}  // namespace scancast
