// The band, which every engine fills and shading reads: Barkan and Gordon, "The scanline principle", 4.2 and 5.2.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "core/scene/scene.hpp"

namespace scancast {

constexpr int kBandRows = 16;

/// One x of a band: a lane for each scanline.
struct alignas(64) Column {
  float nearness[kBandRows];  ///< See `Camera`. 0 where there is no surface.
  SurfaceId surface[kBandRows];
};

/// One level of the fragment lists of a column's 16 samples. A lane's list ends at `kNoSurface`.
struct alignas(64) Fragments : Column {
  /// Which of 4 x 4 points in the sample the fragment covers: bit 4 * row + column. All, except in an A-buffer.
  uint32_t coverage[kBandRows];
  uint32_t next;  ///< The next farther level in `Band::fragments`, or 0.
};

/// The depth rule of all engines: the nearer face shows, and of two in one plane the one with the larger id.
inline bool hides(float nearness, SurfaceId surface, float otherNearness, SurfaceId other, int coplanarSteps) {
  const int32_t lead = std::bit_cast<int32_t>(nearness) - std::bit_cast<int32_t>(otherNearness);
  return lead > (surface > other ? -coplanarSteps : coplanarSteps);
}

/// The S-buffer of 16 scanlines, stored column by column: all that visibility hands to shading.
struct Band {
  /// A sample keeps this many of its nearest fragments.
  static constexpr int kMostFragments = 32;

  int left = 0, top = 0;        ///< Its first sample. `top` is a multiple of 16; rows below the picture hold anything.
  std::vector<Column> columns;  ///< The nearest opaque surfaces.
  /// For each column, its nearest level in `fragments`, or 0. Lists run near to far, all in front of `columns`.
  std::vector<uint32_t> firstFragments;
  std::vector<Fragments> fragments;  ///< Entry 0 is not used.

  int width() const { return static_cast<int>(columns.size()); }
  bool hasFragments() const { return fragments.size() > 1; }
  /// Empties the band and places it.
  void reset(int newLeft, int newTop, int width);
};

}  // namespace scancast
