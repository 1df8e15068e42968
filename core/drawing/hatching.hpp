// Hatching of cut solids by critical points: Barkan and Gordon, "The scanline principle", section 3.4.
#pragma once

#include <span>
#include <vector>

#include "core/drawing/section_cut.hpp"

namespace scancast {

/// Lines at 45 degrees, `spacing` apart, inside the caps. Where caps touch or overlap, a line runs on through them.
std::vector<Segment> hatch(std::span<const Cap> caps, double spacing, Budget& steps);

}  // namespace scancast
