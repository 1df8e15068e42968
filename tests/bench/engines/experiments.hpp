// The experiments that compare engines, and the timing that they share.
#pragma once

#include <ctime>
#include <string>

#include "core/visibility/engine.hpp"

namespace scancast {

/// The CPU time of a call on this thread.
template <class Work>
double millisecondsOf(Work work) {
  const std::clock_t start = std::clock();
  work();
  return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

struct Timing {
  double first = 0;      ///< Milliseconds for the first picture, with what the engine prepares once for a model.
  double later = 0;      ///< The median of the pictures after it, each prepared anew.
  double agreement = 0;  ///< The share of samples whose depth is within 0.1% of the S-buffer's.
  Counters counters;     ///< Of one picture.
};

/// Times visibility alone, with no shading. Throws `Error` if the engine refuses.
Timing timeEngine(const std::unique_ptr<Engine>& engine, const Sweep& sweep);

/// Barkan and Gordon, "CP3", table 1. Draws a plot too, if `plotPath` is not empty.
void timeConvexSolids(const std::string& plotPath);
/// Barkan and Gordon, "The scanline principle", 5.5. The camera must be level.
void timeUprightWalls(const Sweep& sweep);

}  // namespace scancast
