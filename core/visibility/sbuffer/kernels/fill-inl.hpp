// The paper's FILL, for 16 scanlines at a time.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

/// A face's samples along some scanlines. Each depends on its own place alone, not on where the fill began.
struct FaceRows {
  Floats x, atX, perX, farthest, nearest;  ///< `x` is whole, so that the distances of samples from it are exact.
  Ints surface;

  HWY_INLINE FaceRows(const DepthRamp& ramp, SurfaceId id, Floats y)
      : x(hn::Floor(all(ramp.x))),
        atX(all(ramp.there) + all(ramp.perX) * (x - all(ramp.x)) + all(ramp.perY) * (y - all(ramp.y))),
        perX(all(ramp.perX)),
        farthest(all(ramp.farthest)),
        nearest(all(ramp.nearest)),
        surface(all(static_cast<int32_t>(id))) {}
  HWY_INLINE Floats planeAt(Floats fromX) const { return atX + perX * fromX; }
  HWY_INLINE Samples at(Floats centre) const { return {hn::Min(planeAt(centre - x), nearest), surface}; }
  /// For samples whose centre may lie outside the face.
  HWY_INLINE Samples within(Floats centre) const { return {hn::Max(at(centre).nearness, farthest), surface}; }
  /// The most that the face can hide between two samples.
  HWY_INLINE Floats nearestBetween(Floats first, Floats last, int coplanarSteps) const {
    return hn::BitCast(kF, hn::BitCast(kI, hn::Max(planeAt(first), planeAt(last))) + all(coplanarSteps));
  }
};

HWY_INLINE Floats centreOf(int column) {
  return hn::ConvertTo(kF, all(column)) + all(0.5F);
}

/// For each face of a block, the columns that it reaches in some scanlines. Finding them for all faces at once also
/// lets the processor know the length of each fill early.
struct Reach {
  alignas(64) int32_t left[kLanes], right[kLanes];
  uint32_t faces = 0;  ///< A bit for each that reaches any.

  HWY_INLINE Reach(const RasterParams& raster, const TriangleBlock& block, int top, int bottom) {
    const Floats first = all(static_cast<float>(top) + raster.inset),
                 last = all(static_cast<float>(bottom) - raster.inset);
    for (int lane = 0; lane < kLanes; lane += kStep) {
      const Mask meets = hn::And(less(load(block.top + lane), all(bottom)), less(all(top), load(block.bottom + lane)));
      if (kStep < kLanes && none(meets)) continue;
      // A triangle's extremes lie on the first or last scanline, or at a vertex between them.
      const Span upper(block, FacesFrom{lane}, first), lower(block, FacesFrom{lane}, last);
      Floats leftmost = hn::Min(upper.left, lower.left), rightmost = hn::Max(upper.right, lower.right);
      const auto take = [&](const float* xs, const float* ys) HWY_ATTR {
        const Floats x = load(xs + lane), y = load(ys + lane);
        const Mask between = hn::And(y >= first, y <= last);
        leftmost = choose(between, hn::Min(leftmost, x), leftmost);
        rightmost = choose(between, hn::Max(rightmost, x), rightmost);
      };
      take(block.x0, block.y0);
      take(block.x1, block.y1);
      take(block.x2, block.y2);
      const Ints from = hn::Max(load(block.left + lane), ceilSmall(leftmost - all(1 - raster.inset + raster.slack)));
      const Ints to = hn::Min(load(block.right + lane), ceilSmall(rightmost - all(raster.inset - raster.slack)));
      store(from, left + lane);
      store(to, right + lane);
      faces |= bitsOf(hn::And(meets, less(from, to))) << lane;
    }
    faces &= block.faces;
  }
};

HWY_INLINE DepthRamp rampOf(const TriangleBlock& block, int face) {
  return {block.x0[face],   block.y0[face],       block.nearness0[face], block.perX[face],
          block.perY[face], block.farthest[face], block.nearest[face]};
}

/// Where faces are filled: some scanlines of a band.
struct FillTarget {
  Column* columns;
  int left, right, lane, coplanarSteps;
  Floats y;

  HWY_INLINE FillTarget(const RasterParams& raster, Band& band, int firstLane)
      : columns(band.columns.data()),
        left(band.left),
        right(band.left + band.width()),
        lane(firstLane),
        coplanarSteps(raster.coplanarSteps),
        y(scanlines(band.top + firstLane)) {}
};

/// Fills an opaque face's span on each scanline. They lie in the columns from `left` to `right`.
HWY_INLINE void fillSpans(const Span& span, int left, int right, const FaceRows& rows, const FillTarget& target) {
  const int lane = target.lane;
  Column *column = target.columns + (left - target.left), *const end = column + (right - left);
  Floats fromX = centreOf(left) - rows.x;
  // A lane counts columns from the start of its span, and from the least integer, so one comparison tests both ends.
  const Ints least = all(std::numeric_limits<int32_t>::min());
  const Ints first = ceilSmall(span.left - all(0.5F));
  const Ints length = hn::Max(ceilSmall(span.right - all(0.5F)) - first, all(0)) + least;
  Ints along = all(left) + least - first;
  const auto fillNext = [&]() HWY_ATTR {
    storeNearer(less(along, length), {hn::Min(rows.planeAt(fromX), rows.nearest), rows.surface}, *column++, lane,
                target.coplanarSteps);
    fromX = fromX + all(1.0F);
    along = along + all(1);
  };
  // Most of a wide face is hidden or beside its spans, which is quicker to see for several columns together.
  constexpr int kChunk = 8;
  while (HWY_UNLIKELY(end - column >= 2 * kChunk)) {
    Floats farthest = load(column->nearness + lane);
#pragma GCC unroll 8
    for (int next = 1; next < kChunk; ++next) farthest = hn::Min(farthest, load(column[next].nearness + lane));
    const Floats last = fromX + all(kChunk - 1.0F);
    const Mask meets = less(along + all(kChunk - 1), length + all(kChunk - 1));
    if (none(hn::And(meets, farthest < rows.nearestBetween(fromX, last, target.coplanarSteps)))) {
      column += kChunk;
      fromX = last + all(1.0F);
      along = along + all(kChunk);
      continue;
    }
#pragma GCC unroll 8
    for (int next = 0; next < kChunk; ++next) fillNext();
  }
  // The processor cannot foresee where a fill ends, and a wrong guess costs more than a few needless columns.
  constexpr int kRun = 2;
  if (HWY_LIKELY(right + kRun <= target.right)) {
    do {
#pragma GCC unroll 2
      for (int next = 0; next < kRun; ++next) fillNext();
    } while (column < end);
  } else {
    while (column < end) fillNext();
  }
}

inline void fillBetween(const RasterParams& raster, std::span<const Edge> edges, const DepthRamp& ramp,
                        SurfaceId surface, Band& band) {
  for (int lane = 0; lane < kLanes; lane += kStep) {
    const FillTarget target(raster, band, lane);
    Span span(all(kFarOff), all(-kFarOff));
    for (const auto& [upper, lower] : edges) {
      // The same arithmetic as for a triangle's edges, so that a shared edge gives both faces the same x.
      const Floats x = all(upper.x) + (target.y - all(upper.y)) * all((lower.x - upper.x) / (lower.y - upper.y));
      const Mask crosses = hn::And(target.y >= all(upper.y), target.y < all(lower.y));
      span = {choose(crosses, hn::Min(span.left, x), span.left), choose(crosses, hn::Max(span.right, x), span.right)};
    }
    const auto firstColumnFrom = [&](Floats x) HWY_ATTR {
      return hn::GetLane(ceilWithin(x - all(0.5F), band.left, band.left + band.width()));
    };
    const int left = firstColumnFrom(hn::MinOfLanes(kF, span.left)),
              right = firstColumnFrom(hn::MaxOfLanes(kF, span.right));
    if (left < right) fillSpans(span, left, right, FaceRows(ramp, surface, target.y), target);
  }
}

/// Adds a face that is not opaque to the fragment lists.
inline void veilTriangle(const TriangleBlock& block, int face, int left, int right, const FillTarget& target,
                         Band& band) {
  const Span span(block, OneFace{face}, target.y);
  const FaceRows rows(rampOf(block, face), block.surface[face], target.y);
  for (int x = left; x < right; ++x) {
    const Floats centre = centreOf(x);
    storeCoverage(choose(span.holds(centre), all(kFullCoverage), all(0)), rows.within(centre), false, band,
                  x - band.left, target.lane, target.coplanarSteps);
  }
}

/// The bits of the points in one row of a sample that lie at or after `position`, counted in quarters of a sample.
HWY_INLINE Ints pointsFrom(Ints position) {
  return (all(15) << hn::Min(hn::Max(position, all(0)), all(4))) & all(15);
}

/// The A-buffer's fill: four spans for each scanline make the coverage masks.
inline void coverTriangle(const TriangleBlock& block, int face, int left, int right, bool opaque,
                          const FillTarget& target, Band& band) {
  const Floats y = target.y;
  Ints lefts[4], rights[4];

  for (int row = 0; row < 4; ++row) {
    const Span span(block, OneFace{face}, y + all(0.25F * static_cast<float>(row) - 0.375F));
    lefts[row] = ceilWithin(span.left * all(4.0F) - all(0.5F), 4 * left, 4 * right);
    rights[row] = ceilWithin(span.right * all(4.0F) - all(0.5F), 4 * left, 4 * right);
  }

  const FaceRows rows(rampOf(block, face), block.surface[face], y);
  for (int x = left; x < right; ++x) {
    Ints coverage = all(0);
#pragma GCC unroll 4
    for (int row = 3; row >= 0; --row) {
      coverage = hn::ShiftLeft<4>(coverage) |
                 hn::AndNot(pointsFrom(rights[row] - all(4 * x)), pointsFrom(lefts[row] - all(4 * x)));
    }
    storeCoverage(coverage, rows.within(centreOf(x)), opaque, band, x - band.left, target.lane, target.coplanarSteps);
  }
}

/// Calls `fill(block, face, left, right, target)` for each face that reaches the band.
template <class Fill>
HWY_INLINE void forEachReaching(const RasterParams& raster, std::span<const PlacedBlock> blocks, Band& band,
                                Fill fill) {
  for (int lane = 0; lane < kLanes; lane += kStep) {
    const FillTarget target(raster, band, lane);
    const int top = band.top;
    for (const auto& [block, blockTop, blockBottom] : blocks) {
      if (blockTop >= top + lane + kStep || blockBottom <= top + lane) continue;
      const Reach reach(raster, *block, top + lane, top + lane + kStep);
      for (uint32_t faces = reach.faces; faces; faces &= faces - 1) {
        const int face = std::countr_zero(faces);
        fill(*block, face, reach.left[face], reach.right[face], target);
      }
    }
  }
}

HWY_NOINLINE inline void fillOpaqueTriangles(const RasterParams& raster, std::span<const PlacedBlock> blocks,
                                             Band& band) {
  forEachReaching(raster, blocks, band,
                  [](const TriangleBlock& block, int face, int left, int right, const FillTarget& target) HWY_ATTR {
                    fillSpans(Span(block, OneFace{face}, target.y), left, right,
                              FaceRows(rampOf(block, face), block.surface[face], target.y), target);
                  });
}

inline void fillTriangles(const RasterParams& raster, std::span<const PlacedBlock> blocks, bool opaque, Band& band) {
  if (opaque && !raster.coverageMasks) return fillOpaqueTriangles(raster, blocks, band);
  forEachReaching(raster, blocks, band,
                  [&](const TriangleBlock& block, int face, int left, int right, const FillTarget& target) HWY_ATTR {
                    raster.coverageMasks ? coverTriangle(block, face, left, right, opaque, target, band)
                                         : veilTriangle(block, face, left, right, target, band);
                  });
}

inline void fillToggles(const RasterParams& raster, Toggles* toggles, int left, int right, const DepthRamp& plane,
                        SurfaceId surface, bool opaque, Band& band) {
  const bool plain = opaque && !raster.coverageMasks;
  const int coplanarSteps = raster.coplanarSteps;
  Column* const columns = band.columns.data();
  for (int lane = 0; lane < kLanes; lane += kStep) {
    const FaceRows rows(plane, surface, scanlines(band.top + lane));
    Floats centre = centreOf(band.left + left);
    Ints coverage = all(0);
    for (int x = left; x < right; ++x, centre = centre + all(1.0F)) {
      coverage = coverage ^ load(toggles[x].bits + lane);
      store(all(0), toggles[x].bits + lane);
      if (plain) {
        storeNearer(nonZero(coverage), rows.at(centre), columns[x], lane, coplanarSteps);
      } else {
        storeCoverage(coverage, rows.within(centre), opaque, band, x, lane, coplanarSteps);
      }
    }
  }
  toggles[right] = toggles[right + 1] = {};
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
