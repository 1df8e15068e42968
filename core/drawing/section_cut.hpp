// The cut that a section plane makes, as a drawing shows it: caps for solids, and lines for sheets.
#pragma once

#include <vector>

#include "core/drawing/strokes.hpp"
#include "core/visibility/common/budget.hpp"
#include "core/visibility/common/projector.hpp"

namespace scancast {

/// The face that closes a cut solid, on the screen.
struct Cap {
  Rings<dvec2> rings;
  NearnessPlane plane;
};

/// Where the section plane meets the model. Nothing can hide it, since all that is nearer was cut away.
struct SectionCut {
  std::vector<Cap> caps;
  std::vector<Segment> sheets;  ///< Through faces that enclose nothing, or only a room.
};

/// It is empty without a section plane, and if the plane is seen from the side that is kept.
SectionCut cutSection(const Sweep& sweep, Budget& steps);

}  // namespace scancast
