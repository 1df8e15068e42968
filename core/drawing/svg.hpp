// Writes a finished drawing as SVG.
#pragma once

#include <vector>

#include "core/drawing/drawing.hpp"
#include "core/drawing/fills.hpp"

namespace scancast {

/// A finished drawing, in the order in which its parts are painted.
struct Sheet {
  int width, height;
  uint32_t background;
  Fills fills;
  std::vector<Segment> hatching;
  Lines lines;
  bool pointsLeftOut = false;
};

/// Writes each part as a group with an id, so that an editor shows them as layers. False if `cancelled` was set.
bool writeSvg(const Sheet& sheet, const ByteSink& sink, const std::atomic<bool>* cancelled);

}  // namespace scancast
