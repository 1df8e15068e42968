// Compares what an engine draws with rays that are cast at every face.
#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "core/visibility/engine.hpp"

namespace scancast {

struct Sample {
  float nearness = 0;
  SurfaceId surface = kNoSurface;
  SurfaceId nearestFragment = kNoSurface;

  bool operator==(const Sample&) const = default;
};

/// What an engine draws in a range, row by row.
std::vector<Sample> drawRange(Engine& engine, const Sweep& sweep, const Rect& range);
std::vector<Sample> drawPicture(Engine& engine, const Sweep& sweep);

/// Holds the opaque surfaces of a whole picture to rays that are cast at every face. A sample within a fiftieth of
/// its size of an edge may show either side, and one exactly on it anything, if `seamsMayCrack`.
testing::AssertionResult agreesWithRays(const std::vector<Sample>& picture, const Sweep& sweep,
                                        bool seamsMayCrack = false);

/// Draws a picture, expects it to agree with rays, and returns what the engine counted.
Counters countsOfRightPicture(EngineKind kind, const Sweep& sweep);

/// Holds ranges that begin at each band, some of them narrow, to the whole picture.
testing::AssertionResult rangesAgree(Engine& engine, const std::vector<Sample>& picture, const Sweep& sweep);

}  // namespace scancast
