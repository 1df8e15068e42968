// CP3's preparation of one picture: Barkan and Gordon, "CP3", section 4.3.
#pragma once

#include "core/visibility/common/polygon_table.hpp"
#include "core/visibility/cp3/cpg.hpp"

namespace scancast {

class SolidSets;

/// What CP3 works out once for a picture: which solids it sweeps, and what is left for a depth buffer.
struct Cp3Picture {
  Handover handover;  ///< Instances with no convex solids to speak of are handed over.
  /// In buckets by the scanline of their y-critical points (Barkan and Gordon, "CP3", 4.3, option 2): bucket `row`
  /// runs from `bucketStarts[row]` up to the next.
  std::vector<SolidView> solids;
  std::vector<uint32_t> bucketStarts;
  uint32_t setCount;
  /// The other faces of the instances that it takes, and the faces of solids that a plane cuts open or that show their
  /// insides.
  PolygonTable looseFaces;
  uint64_t looseFaceCount;
  std::vector<std::shared_ptr<const SolidSets>> sets;  ///< By layer. They hold the solids.
};

/// Throws `Error` beyond the engine's limits.
Cp3Picture prepareCp3Picture(const Sweep& sweep);

}  // namespace scancast
