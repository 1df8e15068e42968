// Set-up: a cluster's vertices to the screen, and its triangles' critical points, slopes and planes.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

HWY_INLINE Ints flag(Mask where, Outcode code) {
  return choose(where, all(code), all(0));
}

inline bool projectVertices(const RasterParams& raster, const Projection& projection, const Mesh& mesh,
                            const Cluster& cluster, const ScreenVertices& out) {
  const vec4& section = projection.section;
  const Floats halfWidth = all(raster.width / 2), halfHeight = all(raster.height / 2);
  bool clipping = false;
  for (uint32_t at = 0; at < cluster.vertexCount; at += kStep) {
    const Mask real = laneNumbers() < all(static_cast<float>(cluster.vertexCount - at));
    const Floats x = hn::IfThenElseZero(real, load(&mesh.x[cluster.firstVertex + at]));
    const Floats y = hn::IfThenElseZero(real, load(&mesh.y[cluster.firstVertex + at]));
    const Floats z = hn::IfThenElseZero(real, load(&mesh.z[cluster.firstVertex + at]));
    const Homogeneous point = project(projection.matrix, x, y, z);
    const Floats screenX = point.x / point.w, screenY = point.y / point.w;
    store(screenX, out.x + at);
    store(screenY, out.y + at);
    store(point.z / point.w, out.nearness + at);

    const Mask cut = all(section.w) + all(section.x) * x + all(section.y) * y + all(section.z) * z > all(0.0F);
    const Mask guarded = hn::And(hn::Abs(screenX - halfWidth) < halfWidth + all(raster.guard),
                                 hn::Abs(screenY - halfHeight) < halfHeight + all(raster.guard));
    const Mask before = point.z > point.w, clip = hn::And(real, hn::Or(hn::Not(guarded), hn::Or(before, cut)));
    clipping |= !none(clip);
    const Ints across = flag(point.x < all(0.0F), kOffLeft) | flag(point.x > all(raster.width) * point.w, kOffRight);
    const Ints down = flag(point.y < all(0.0F), kOffTop) | flag(point.y > all(raster.height) * point.w, kOffBottom);
    store(across | down | flag(before, kBeforeNearPlane) | flag(cut, kCutAway) | flag(clip, kNeedsClipping),
          out.outcodes + at);
  }
  return clipping;
}

/// Fetches a value for each lane's vertex. While the table fits four vectors, permuting is quicker than gathering.
HWY_INLINE Floats lookUp(const float* table, uint32_t size, Ints index) {
#if HWY_TARGET != HWY_SCALAR
  if (size <= 4 * kStep) {
    const auto within = hn::IndicesFromVec(kF, index & all(kStep - 1));
    const Mask odd = hn::RebindMask(kF, hn::TestBit(index, all(kStep)));
    const Floats low =
        choose(odd, hn::TableLookupLanes(load(table + kStep), within), hn::TableLookupLanes(load(table), within));
    if (size <= 2 * kStep) return low;
    const Floats high = choose(odd, hn::TableLookupLanes(load(table + 3 * kStep), within),
                               hn::TableLookupLanes(load(table + 2 * kStep), within));
    return choose(less(index, all(2 * kStep)), low, high);
  }
#endif
  static_cast<void>(size);
  return hn::GatherIndex(kF, table, index);
}

struct Corner {
  Floats x, y, nearness;
};

HWY_INLINE void orderByY(Corner& upper, Corner& lower) {
  const Mask swap = lower.y < upper.y;
  const Corner a = upper, b = lower;
  upper = {choose(swap, b.x, a.x), choose(swap, b.y, a.y), choose(swap, b.nearness, a.nearness)};
  lower = {choose(swap, a.x, b.x), choose(swap, a.y, b.y), choose(swap, a.nearness, b.nearness)};
}

/// Returns their areas.
HWY_INLINE Floats storeTriangles(Corner a, Corner b, Corner c, TriangleBlock& block, int lane) {
  orderByY(a, b);
  orderByY(b, c);
  orderByY(a, b);
  const Corner ab{b.x - a.x, b.y - a.y, b.nearness - a.nearness}, ac{c.x - a.x, c.y - a.y, c.nearness - a.nearness};
  const Floats area = ab.x * ac.y - ac.x * ab.y;
  const Floats perArea = hn::IfThenElseZero(hn::Abs(area) > all(1e-20F), all(1.0F) / area);
  store(a.x, block.x0 + lane);
  store(a.y, block.y0 + lane);
  store(b.x, block.x1 + lane);
  store(b.y, block.y1 + lane);
  store(c.x, block.x2 + lane);
  store(c.y, block.y2 + lane);
  store(ac.x / ac.y, block.longSlope + lane);
  store(ab.x / ab.y, block.upperSlope + lane);
  store((c.x - b.x) / (c.y - b.y), block.lowerSlope + lane);
  const Floats perX = (ab.nearness * ac.y - ac.nearness * ab.y) * perArea,
               perY = (ac.nearness * ab.x - ab.nearness * ac.x) * perArea;
  store(a.nearness + perX * all(kNudgeX) + perY * all(kNudgeY), block.nearness0 + lane);
  store(perX, block.perX + lane);
  store(perY, block.perY + lane);
  store(hn::Max(a.nearness, hn::Max(b.nearness, c.nearness)), block.nearest + lane);
  store(hn::Min(a.nearness, hn::Min(b.nearness, c.nearness)), block.farthest + lane);
  return hn::Abs(area) * all(0.5F);
}

/// Most small or thin faces cover far fewer columns than their bounds, or none. For those that are only a few
/// scanlines high, or many that are thin, this finds out 16 faces at a time. Returns the faces that are left.
HWY_INLINE Mask tightenSmallFaces(Mask kept, Floats area, TriangleBlock& block, int lane) {
  constexpr int kFewRows = 4, kManyRows = 32;
  const Ints top = load(block.top + lane), height = load(block.bottom + lane) - top;
  const Mask thin =
      hn::And(hn::And(kept, area < all(1.0F)), hn::And(less(all(kFewRows), height), less(height, all(kManyRows + 1))));
  const int rows =
      hn::CountTrue(kF, thin) < 3 ? kFewRows : hn::GetLane(hn::MaxOfLanes(kI, choose(thin, height, all(0))));
  const Mask low = hn::And(kept, less(height, all(rows + 1)));
  if (none(low)) return kept;
  Floats y = hn::ConvertTo(kF, top) + all(0.5F), leftmost = all(kFarOff), rightmost = all(-kFarOff);
  for (int row = 0; row < rows; ++row, y = y + all(1.0F)) {
    const Span span(block, FacesFrom{lane}, y);
    const Floats left = hn::Ceil(span.left - all(0.5F)), right = hn::Ceil(span.right - all(0.5F));
    leftmost = choose(left < right, hn::Min(leftmost, left), leftmost);
    rightmost = choose(left < right, hn::Max(rightmost, right), rightmost);
  }
  Ints left = load(block.left + lane), right = load(block.right + lane);
  left = choose(low, hn::Max(left, hn::ConvertTo(kI, leftmost)), left);
  right = choose(low, hn::Min(right, hn::ConvertTo(kI, rightmost)), right);
  store(left, block.left + lane);
  store(right, block.right + lane);
  return hn::And(kept, less(left, right));
}

/// The corners of faces as a `FaceList` holds them, with their values from a table by vertex.
struct Corners {
  Ints index[3];
  uint32_t vertexCount;

  HWY_INLINE Corners(Ints faces, const Cluster& cluster)
      : index{hn::ShiftRight<8>(faces) & all(255), hn::ShiftRight<16>(faces) & all(255), hn::ShiftRight<24>(faces)},
        vertexCount(cluster.vertexCount) {}
  HWY_INLINE Floats of(int corner, const float* table) const { return lookUp(table, vertexCount, index[corner]); }
  HWY_INLINE Corner at(int corner, const ScreenVertices& vertices) const {
    return {of(corner, vertices.x), of(corner, vertices.y), of(corner, vertices.nearness)};
  }
  HWY_INLINE Ints outcode(int corner, const ScreenVertices& vertices) const {
    return hn::BitCast(kI, of(corner, reinterpret_cast<const float*>(vertices.outcodes)));
  }
};

HWY_INLINE Bounds boundsOf(const Corner& a, const Corner& b, const Corner& c) {
  return {hn::Min(a.x, hn::Min(b.x, c.x)), hn::Max(a.x, hn::Max(b.x, c.x)), hn::Min(a.y, hn::Min(b.y, c.y)),
          hn::Max(a.y, hn::Max(b.y, c.y))};
}

HWY_INLINE void append(Ints faces, Mask chosen, FaceList& list) {
  store(hn::Compress(faces, hn::RebindMask(kI, chosen)), list.faces + list.count);
  list.count += hn::CountTrue(kF, chosen);
}

inline void selectTriangles(const RasterParams& sharedRaster, const TriangleBatch& batch, FaceList& whole,
                            FaceList& toClip) {
  // Copies, which the stores below cannot be taken to change.
  const RasterParams raster = sharedRaster;
  const Cluster cluster = *batch.cluster;
  const ScreenVertices vertices = batch.vertices;
  whole.count = toClip.count = 0;
  for (int first = 0; first < cluster.faceCount; first += kStep) {
    const auto bytes = [&](const uint8_t* from) HWY_ATTR {
      return hn::PromoteTo(kI, hn::LoadU(hn::Rebind<uint8_t, decltype(kI)>(), from + first));
    };
    const auto corner = [&](int which) HWY_ATTR { return bytes(batch.corners + which * cluster.faceCount); };
    const Ints place = hn::ConvertTo(kI, laneNumbers()) + all(first);
    Mask kept = less(place, all(int32_t{cluster.faceCount}));
    const Ints faces =
        choose(kept, place | hn::ShiftLeft<8>(corner(0)) | hn::ShiftLeft<16>(corner(1)) | hn::ShiftLeft<24>(corner(2)),
               all(0));
    const Corners corners(faces, cluster);
    if (batch.clipping) {
      const Ints a = corners.outcode(0, vertices), b = corners.outcode(1, vertices), c = corners.outcode(2, vertices);
      kept = hn::AndNot(nonZero(a & b & c & all(kOffAnySide)), kept);
      const Mask clip = nonZero((a | b | c) & all(kNeedsClipping));
      append(faces, hn::And(kept, clip), toClip);
      kept = hn::AndNot(clip, kept);
    }
    const Corner a = corners.at(0, vertices), b = corners.at(1, vertices), c = corners.at(2, vertices);
    const Floats area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
    const Floats dropped =
        choose(less(place, all(int32_t{cluster.solidFaces})), all(batch.droppedSolidSide), all(batch.droppedSide));
    // Many small faces lie between the samples, and end here.
    const Ints named = batch.representatives ? faces - place + bytes(batch.representatives) : faces;
    append(named, hn::And(hn::AndNot(area * dropped > all(0.0F), kept), Covered(raster, boundsOf(a, b, c)).any()),
           whole);
  }
}

inline PlacedBlock setUpTriangles(const RasterParams& raster, const TriangleBatch& batch, const FaceList& list,
                                  uint32_t first, TriangleBlock& block) {
  const int count = std::min<int>(kLanes, list.count - first);
  uint32_t drawn = 0;
  Ints top = all(raster.range.bottom), bottom = all(0);
  for (int lane = 0; lane < count; lane += kStep) {
    Mask kept = laneNumbers() < all(static_cast<float>(count - lane));
    const Ints faces = choose(kept, load(list.faces + first + lane), all(0));
    const Corners corners(faces, *batch.cluster);
    const Corner a = corners.at(0, batch.vertices), b = corners.at(1, batch.vertices),
                 c = corners.at(2, batch.vertices);
    Covered(raster, boundsOf(a, b, c)).storeTo(block, lane);
    const Floats area = storeTriangles(a, b, c, block, lane);
    store(all(static_cast<int32_t>(batch.firstSurface)) + (faces & all(255)), block.surface + lane);
    if (!raster.coverageMasks) kept = tightenSmallFaces(kept, area, block, lane);
    drawn |= bitsOf(kept) << lane;
    top = choose(kept, hn::Min(top, load(block.top + lane)), top);
    bottom = choose(kept, hn::Max(bottom, load(block.bottom + lane)), bottom);
  }
  block.faces = drawn;
  return {&block, hn::GetLane(hn::MinOfLanes(kI, top)), hn::GetLane(hn::MaxOfLanes(kI, bottom))};
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
