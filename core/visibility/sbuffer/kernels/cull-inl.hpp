// Culling: where boxes lie on the screen, and whether the band hides them.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

/// Points in homogeneous screen coordinates.
struct Homogeneous {
  Floats x, y, z, w;

  HWY_INLINE Homogeneous plus(const vec4& column, Floats times) const {
    return {x + all(column.x) * times, y + all(column.y) * times, z + all(column.z) * times, w + all(column.w) * times};
  }
};

HWY_INLINE Homogeneous project(const glm::mat4& matrix, Floats x, Floats y, Floats z) {
  const Homogeneous origin{all(matrix[3].x), all(matrix[3].y), all(matrix[3].z), all(matrix[3].w)};
  return origin.plus(matrix[0], x).plus(matrix[1], y).plus(matrix[2], z);
}

/// The least value that a linear function takes in each box.
HWY_INLINE Floats leastOver(const TreeNode& node, int lane, const vec4& function) {
  Floats least = all(function.w);
  for (int axis = 0; axis < 3; ++axis) {
    least = least + all(function[axis]) * load((function[axis] < 0 ? node.high : node.low)[axis] + lane);
  }
  return least;
}

HWY_INLINE Homogeneous cornerOf(const TreeNode& node, int lane, int corner, const glm::mat4& matrix) {
  return project(matrix, load((corner & 1 ? node.high : node.low)[0] + lane),
                 load((corner & 2 ? node.high : node.low)[1] + lane),
                 load((corner & 4 ? node.high : node.low)[2] + lane));
}

/// A box that reaches behind the near plane stays within the bounds of its other corners only on those sides where
/// the corners behind lie within the same planes through the eye.
HWY_INLINE void widenForCornersBehind(const TreeNode& node, int lane, const glm::mat4& matrix, Bounds& bounds) {
  const Bounds front = bounds;
  for (int index = 0; index < 8; ++index) {
    const Homogeneous corner = cornerOf(node, lane, index, matrix);
    const Mask behind = corner.z > corner.w;
    bounds.left = choose(hn::And(behind, corner.x < front.left * corner.w), all(-kInfinity), bounds.left);
    bounds.right = choose(hn::And(behind, corner.x > front.right * corner.w), all(kInfinity), bounds.right);
    bounds.top = choose(hn::And(behind, corner.y < front.top * corner.w), all(-kInfinity), bounds.top);
    bounds.bottom = choose(hn::And(behind, corner.y > front.bottom * corner.w), all(kInfinity), bounds.bottom);
  }
}

/// Finds the sides of boxes whose extents are known.
HWY_INLINE void findSides(const RasterParams& raster, const TreeNode& node, int lane, ScreenBoxes& boxes) {
  const Unprojection& back = *boxes.unprojection;
  const Floats left = hn::ConvertTo(kF, load(boxes.left + lane)), top = hn::ConvertTo(kF, load(boxes.top + lane));
  const Floats halfWidth = (hn::ConvertTo(kF, load(boxes.right + lane)) - left) * all(0.5F);
  const Floats halfHeight = (hn::ConvertTo(kF, load(boxes.bottom + lane)) - top) * all(0.5F);
  const float coplanar = 2.4e-7F * static_cast<float>(raster.coplanarSteps);
  const float reach = raster.slack + kNudgeX + 0.5F - raster.inset;
  for (int index = 0; index < 3; ++index) {
    const vec4 axis = back.axes[index];
    const Floats atCorner = all(axis.x) * left + all(axis.y) * top + all(axis.w);
    const Floats error = all(reach * (std::abs(axis.x) + std::abs(axis.y)) + 2.4e-7F * std::abs(axis.w));
    // `way` is 1 for a front and -1 for a back. Sides that do not count get `otherwise`.
    const auto find = [&](Floats place, Floats inward, float way, Floats otherwise, BoxSides::Side& side) HWY_ATTR {
      const Floats perNearness = place * all(back.w.x) - all(axis.z), rate = all(1 + way * coplanar) / perNearness;
      const Mask counts = hn::And(perNearness * inward * all(way) > all(0.0F), hn::Abs(rate) < all(1e20F));
      const Floats there = (atCorner - place * all(back.w.y)) * rate + all(way) * error * hn::Abs(rate);
      store(choose(counts, there, otherwise), side.there + lane);
      store(hn::IfThenElseZero(counts, rate), side.rate + lane);
    };
    // From between two sides, lines of sight leave by either. Take the one for the middle of the extent.
    const Floats low = load(node.low[index] + lane), high = load(node.high[index] + lane);
    const Mask beforeLow = low * all(back.w.x) > all(axis.z), beyondHigh = high * all(back.w.x) < all(axis.z);
    const Mask middleRises = atCorner + all(axis.x) * halfWidth + all(axis.y) * halfHeight > all(0.0F);
    const Mask rising = hn::Or(beforeLow, hn::AndNot(beyondHigh, middleRises));
    const Floats inward = choose(rising, all(1.0F), all(-1.0F));
    find(choose(rising, low, high), inward, 1, all(1.0F + coplanar), boxes.sides.fronts[index]);
    find(choose(rising, high, low), hn::Neg(inward), -1, all(0.0F), boxes.sides.backs[index]);
  }
}

inline uint32_t projectBoxes(const RasterParams& raster, const Projection& projection, const TreeNode& node,
                             ScreenBoxes& boxes) {
  const glm::mat4& matrix = projection.matrix;
  uint32_t kept = 0;
  boxes.narrow = 0;
  for (int lane = 0; lane < static_cast<int>(node.count); lane += kStep) {
    Bounds bounds{all(kInfinity), all(-kInfinity), all(kInfinity), all(-kInfinity)};
    Floats nearest = all(0.0F);
    Mask anyBehind = hn::FirstN(kF, 0), anyInFront = anyBehind;
#pragma GCC unroll 8
    for (int index = 0; index < 8; ++index) {
      const Homogeneous corner = cornerOf(node, lane, index, matrix);
      const Mask behind = corner.z > corner.w;
      const Floats scale = all(1.0F) / corner.w, x = corner.x * scale, y = corner.y * scale;
      bounds.left = choose(behind, bounds.left, hn::Min(bounds.left, x));
      bounds.right = choose(behind, bounds.right, hn::Max(bounds.right, x));
      bounds.top = choose(behind, bounds.top, hn::Min(bounds.top, y));
      bounds.bottom = choose(behind, bounds.bottom, hn::Max(bounds.bottom, y));
      nearest = choose(behind, all(1.0F), hn::Max(nearest, corner.z * scale));
      anyBehind = hn::Or(anyBehind, behind);
      anyInFront = hn::Or(anyInFront, hn::Not(behind));
    }
    Mask shows = hn::And(anyInFront, leastOver(node, lane, projection.section) <= all(0.0F));
    if (!none(hn::And(anyBehind, shows))) {
      widenForCornersBehind(node, lane, matrix, bounds);
      const auto row = [&](int index) {
        return vec4(matrix[0][index], matrix[1][index], matrix[2][index], matrix[3][index]);
      };
      for (const vec4& side : {-row(0), -row(1), row(0) - raster.width * row(3), row(1) - raster.height * row(3)}) {
        shows = hn::And(shows, leastOver(node, lane, side) <= all(0.0F));
      }
    }
    // A face in the plane of one that is drawn may still win, so a box counts as that much nearer.
    store(hn::BitCast(kF, hn::BitCast(kI, nearest) + all(2 * raster.coplanarSteps)), boxes.nearest + lane);
    const Covered covered(raster, bounds);
    covered.storeTo(boxes, lane);
    findSides(raster, node, lane, boxes);
    boxes.narrow |= bitsOf(bounds.right - bounds.left <= all(ScreenBoxes::kNarrow)) << lane;
    kept |= bitsOf(hn::And(shows, covered.any())) << lane;
  }
  return kept & ((1U << node.count) - 1);
}

/// One box's sides along some scanlines.
class BoxRows {
 public:
  HWY_INLINE BoxRows(const ScreenBoxes& boxes, int slot, int firstRow) {
    const Floats y = scanlines(firstRow), down = y - hn::ConvertTo(kF, all(boxes.top[slot]));
    const Mask within = hn::And(down > all(0.0F), y < hn::ConvertTo(kF, all(boxes.bottom[slot])));
    nearest_ = hn::IfThenElseZero(within, all(boxes.nearest[slot]));
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      const vec4& change = boxes.unprojection->axes[axis];
      const Floats perX = all(change.x), along = all(change.y) * down;
      const auto ramp = [&](const BoxSides::Side& side) HWY_ATTR {
        return Ramp{hn::MulAdd(all(side.rate[slot]), along, all(side.there[slot])), all(side.rate[slot]) * perX};
      };
      fronts_[axis] = ramp(boxes.sides.fronts[axis]);
      backs_[axis] = ramp(boxes.sides.backs[axis]);
    }
  }

  /// Positive where the box lies before `held`, at `across` from the left of its extent.
  HWY_INLINE Floats lead(Floats held, Floats across) const {
    return hn::Min(hn::Min(fronts_[0].at(across), fronts_[1].at(across)), hn::Min(fronts_[2].at(across), nearest_)) -
           hn::Max(hn::Max(backs_[0].at(across), backs_[1].at(across)), hn::Max(backs_[2].at(across), held));
  }
  /// Whether it may lie before `held` anywhere between two places.
  HWY_INLINE bool mayLead(Floats held, Floats first, Floats last) const {
    Floats entry = nearest_;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      entry = hn::Min(entry, hn::Max(fronts_[axis].at(first), fronts_[axis].at(last)));
      held = hn::Max(held, hn::Min(backs_[axis].at(first), backs_[axis].at(last)));
    }
    return !none(held < entry);
  }

 private:
  struct Ramp {
    Floats there, perX;

    HWY_INLINE Floats at(Floats across) const { return hn::MulAdd(perX, across, there); }
  };

  Floats nearest_;  ///< 0 outside the box's rows, where nothing is then farther.
  Ramp fronts_[3], backs_[3];
};

/// Tests columns `left` to `right` of the band, four at a time. The last is repeated to fill up.
HWY_INLINE bool showsIn(const BoxRows& box, const Column* columns, int left, int right, Floats across, int lane) {
  for (int x = left; x < right; x += 4, across = across + all(4.0F)) {
    Floats lead = box.lead(load(columns[x].nearness + lane), across);
#pragma GCC unroll 3
    for (int next = 1; next < 4; ++next) {
      lead = hn::Max(lead, box.lead(load(columns[std::min(x + next, right - 1)].nearness + lane),
                                    across + all(static_cast<float>(next))));
    }
    if (!none(lead > all(0.0F))) return true;
  }
  return false;
}

HWY_INLINE void tighten(const Backdrops& backdrops, int index, const Band& band) {
  const Column* const columns = &band.columns[index * Backdrop::kColumns];
  const int last = band.width() - 1 - index * Backdrop::kColumns;
  for (int lane = 0; lane < kLanes; lane += kStep) {
    Floats farthest = load(columns[0].nearness + lane);
#pragma GCC unroll 16
    for (int x = 1; x < Backdrop::kColumns; ++x)
      farthest = hn::Min(farthest, load(columns[std::min(x, last)].nearness + lane));
    store(farthest, backdrops.bounds[index].nearness + lane);
  }
  backdrops.loose[index] = 0;
}

inline bool boxShows(const ScreenBoxes& boxes, int slot, const Band& band, const Backdrops& backdrops) {
  const Column* const columns = band.columns.data();
  const int left = boxes.left[slot] - band.left, right = boxes.right[slot] - band.left;
  for (int lane = 0; lane < kLanes; lane += kStep) {
    if (kStep < kLanes && (boxes.top[slot] >= band.top + lane + kStep || boxes.bottom[slot] <= band.top + lane))
      continue;
    const BoxRows box(boxes, slot, band.top + lane);
    if (right - left <= Backdrop::kColumns) {
      if (showsIn(box, columns, left, right, all(0.5F), lane)) return true;
      continue;
    }
    int index = left / Backdrop::kColumns;
    for (int x = left; x < right; x = ++index * Backdrop::kColumns) {
      const int end = std::min((index + 1) * Backdrop::kColumns, right);
      const Floats first = all(static_cast<float>(x - left) + 0.5F), last = all(static_cast<float>(end - left) - 0.5F);
      const float* const backdrop = backdrops.bounds[index].nearness + lane;
      if (!box.mayLead(load(backdrop), first, last)) continue;
      if (backdrops.loose[index]) {
        tighten(backdrops, index, band);
        if (!box.mayLead(load(backdrop), first, last)) continue;
      }
      if (showsIn(box, columns, x, end, first, lane)) return true;
    }
  }
  return false;
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
