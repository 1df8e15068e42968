// The paper's FILL, for 16 scanlines at a time.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

/// A face's samples along some scanlines.
struct FaceRows {
  Floats x0, atX0, perX, farthest, nearest;
  Ints surface;

  HWY_INLINE FaceRows(const DepthRamp& plane, SurfaceId id, Floats y)
      : x0(all(plane.x)),
        atX0(all(plane.there) + all(plane.perY) * (y - all(plane.y))),
        perX(all(plane.perX)),
        farthest(all(plane.farthest)),
        nearest(all(plane.nearest)),
        surface(all(static_cast<int32_t>(id))) {}
  HWY_INLINE Samples at(Floats x) const {
    return {hn::Max(hn::Min(atX0 + perX * (x - x0), nearest), farthest), surface};
  }
};

/// Where a triangle's pair of active edges crosses some scanlines. It holds the x with left <= x < right.
struct Span {
  Floats left, right;

  HWY_INLINE Span(const TriangleBlock& block, int face, Floats y) {
    const Floats x0 = all(block.x0[face]), y0 = all(block.y0[face]), y1 = all(block.y1[face]);
    const Floats alongLong = x0 + (y - y0) * all(block.longSlope[face]);
    const Floats alongShort = choose(y < y1, x0 + (y - y0) * all(block.upperSlope[face]),
                                     all(block.x1[face]) + (y - y1) * all(block.lowerSlope[face]));
    const Mask active = hn::And(y >= y0, y < all(block.y2[face]));
    left = choose(active, hn::Min(alongLong, alongShort), all(1e9F));
    right = choose(active, hn::Max(alongLong, alongShort), all(-1e9F));
  }
};

/// Narrows a wide face's columns to those that it reaches in these scanlines.
HWY_INLINE void narrow(Floats lefts, Floats rights, int& left, int& right) {
  if (right - left <= 6) return;
  left = std::max(left, static_cast<int>(hn::GetLane(hn::MinOfLanes(kF, lefts))));
  right = std::min(right, static_cast<int>(hn::GetLane(hn::MaxOfLanes(kF, rights))) + 1);
}

HWY_INLINE DepthRamp planeOf(const TriangleBlock& block, int face) {
  return {block.x0[face],   block.y0[face],       block.nearness0[face], block.perX[face],
          block.perY[face], block.farthest[face], block.nearest[face]};
}

template <bool kOpaque>
HWY_INLINE void fillTriangle(const TriangleBlock& block, int face, Band& band, int lane, int coplanarSteps) {
  const Floats y = scanlines(band.top + lane);
  const Span span(block, face, y);
  int left = block.left[face], right = block.right[face];
  narrow(span.left, span.right, left, right);
  const FaceRows rows(planeOf(block, face), block.firstSurface + face, y);
  Column* const columns = band.columns.data();
  Floats centre = all(static_cast<float>(left) + 0.5F);
  for (int x = left - band.left, end = right - band.left; x < end; ++x, centre = centre + all(1.0F)) {
    const Mask covered = hn::And(centre >= span.left, centre < span.right);
    if constexpr (kOpaque) {
      storeNearer(covered, rows.at(centre), columns[x], lane, coplanarSteps);
    } else {
      storeCoverage(choose(covered, all(kFullCoverage), all(0)), rows.at(centre), false, band, x, lane, coplanarSteps);
    }
  }
}

/// The bits of the points in one row of a sample that lie at or after `position`, counted in quarters of a sample.
HWY_INLINE Ints pointsFrom(Ints position) {
  return (all(15) << hn::Min(hn::Max(position, all(0)), all(4))) & all(15);
}

/// The A-buffer's fill: four spans for each scanline make the coverage masks.
inline void coverTriangle(const TriangleBlock& block, int face, bool opaque, Band& band, int lane, int coplanarSteps) {
  const Floats y = scanlines(band.top + lane);
  int left = block.left[face], right = block.right[face];
  Ints lefts[4], rights[4];
  Floats leftmost = all(1e9F), rightmost = all(-1e9F);
  for (int row = 0; row < 4; ++row) {
    const Span span(block, face, y + all(0.25F * static_cast<float>(row) - 0.375F));
    lefts[row] = ceilWithin(span.left * all(4.0F) - all(0.5F), 4 * left, 4 * right);
    rights[row] = ceilWithin(span.right * all(4.0F) - all(0.5F), 4 * left, 4 * right);
    leftmost = hn::Min(leftmost, span.left);
    rightmost = hn::Max(rightmost, span.right);
  }
  narrow(leftmost, rightmost, left, right);
  const FaceRows rows(planeOf(block, face), block.firstSurface + face, y);
  for (int x = left; x < right; ++x) {
    Ints coverage = all(0);
#pragma GCC unroll 4
    for (int row = 3; row >= 0; --row) {
      coverage = hn::ShiftLeft<4>(coverage) |
                 hn::AndNot(pointsFrom(rights[row] - all(4 * x)), pointsFrom(lefts[row] - all(4 * x)));
    }
    storeCoverage(coverage, rows.at(all(static_cast<float>(x) + 0.5F)), opaque, band, x - band.left, lane,
                  coplanarSteps);
  }
}

inline void fillTriangles(const Screen& screen, const TriangleBlock& block, bool opaque, Band& band) {
  const int coplanarSteps = screen.coplanarSteps;
  for (uint32_t faces = block.faces & inBand(block, band.top); faces; faces &= faces - 1) {
    const int face = std::countr_zero(faces);
    for (int lane = 0; lane < kLanes; lane += kStep) {
      if (kStep < kLanes && (block.top[face] >= band.top + lane + kStep || block.bottom[face] <= band.top + lane))
        continue;
      if (screen.coverageMasks) {
        coverTriangle(block, face, opaque, band, lane, coplanarSteps);
      } else if (opaque) {
        fillTriangle<true>(block, face, band, lane, coplanarSteps);
      } else {
        fillTriangle<false>(block, face, band, lane, coplanarSteps);
      }
    }
  }
}

inline void fillToggles(const Screen& screen, Toggles* toggles, int left, int right, const DepthRamp& plane,
                        SurfaceId surface, bool opaque, Band& band) {
  const bool plain = opaque && !screen.coverageMasks;
  const int coplanarSteps = screen.coplanarSteps;
  Column* const columns = band.columns.data();
  for (int lane = 0; lane < kLanes; lane += kStep) {
    const FaceRows rows(plane, surface, scanlines(band.top + lane));
    Floats centre = all(static_cast<float>(band.left + left) + 0.5F);
    Ints coverage = all(0);
    for (int x = left; x < right; ++x, centre = centre + all(1.0F)) {
      coverage = coverage ^ load(toggles[x].bits + lane);
      store(all(0), toggles[x].bits + lane);
      if (plain) {
        storeNearer(nonZero(coverage), rows.at(centre), columns[x], lane, coplanarSteps);
      } else {
        storeCoverage(coverage, rows.at(centre), opaque, band, x, lane, coplanarSteps);
      }
    }
  }
  toggles[right] = toggles[right + 1] = {};
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
