// The engines that find visible spans from one list of active edges.
#pragma once

#include <memory>

#include "core/visibility/engine.hpp"

namespace scancast {

/// The classic scan-line algorithm: one active edge list, spans, and crossovers where polygons intersect.
std::unique_ptr<Engine> makeScanEngine();
/// Hamlin and Gear's STACK, which remembers the order of polygons from one scanline to the next.
std::unique_ptr<Engine> makeStackEngine();
/// Hamlin and Gear's CROSS, which works only at vertices and where edges cross.
std::unique_ptr<Engine> makeCrossEngine();

}  // namespace scancast
