// Points as discs: their projection, 16 at a time, and their fill, 16 scanlines at a time.
// A part of kernels.cpp, which includes it once for each target.

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::sbuffer {

/// From 0 to 255. What follows a mesh's last colour is padding or another array.
HWY_INLINE Floats alphaOf(const PointBatch& batch, uint32_t at) {
  const Ints colors = load(reinterpret_cast<const int32_t*>(&batch.mesh->colors[batch.firstVertex + at]));
  return hn::ConvertTo(kF, hn::ShiftRight<24>(colors) & all(255));
}

/// For surfels, the cosine by which their area shrinks on the screen. It is negative if they do not show.
HWY_INLINE Floats facingOf(const PointBatch& batch, uint32_t at, Floats x, Floats y, Floats z) {
  alignas(64) int32_t steps[3][kLanes];
  const std::array<int16_t, 3>* const stored = &batch.mesh->normals[batch.firstVertex + at];
  for (int lane = 0; lane < kStep; ++lane) {
    for (int axis = 0; axis < 3; ++axis) steps[axis][lane] = stored[lane][axis];
  }
  const auto normal = [&](int axis) HWY_ATTR { return hn::ConvertTo(kF, load(steps[axis])); };
  const Floats dx = all(batch.eye.x) - x * all(batch.eye.w), dy = all(batch.eye.y) - y * all(batch.eye.w),
               dz = all(batch.eye.z) - z * all(batch.eye.w);
  const Floats cosine =
      (normal(0) * dx + normal(1) * dy + normal(2) * dz) / (hn::Sqrt(dx * dx + dy * dy + dz * dz) * all(32767.0F));
  return choose(alphaOf(batch, at) == all(0.0F), hn::Abs(cosine), cosine);
}

inline void setUpPoints(const RasterParams& raster, const Projection& projection, const PointBatch& batch,
                        ScreenPoints& points) {
  const Mesh& mesh = *batch.mesh;
  const vec4& section = projection.section;
  int count = 0;
  for (uint32_t at = 0; at < batch.count; at += kStep) {
    const Floats x = load(&mesh.x[batch.firstVertex + at]), y = load(&mesh.y[batch.firstVertex + at]),
                 z = load(&mesh.z[batch.firstVertex + at]);
    const Homogeneous point = project(projection.matrix, x, y, z);
    const Floats scale = all(1.0F) / point.w, screenX = point.x * scale, screenY = point.y * scale;
    Floats nearness = point.z * scale;
    Mask kept = hn::And(laneNumbers() < all(static_cast<float>(batch.count - at)),
                        hn::And(nearness > all(0.0F), nearness <= all(batch.mostNearness)));
    kept = hn::And(kept, all(section.w) + all(section.x) * x + all(section.y) * y + all(section.z) * z <= all(0.0F));
    if (batch.shown) kept = hn::And(kept, load(batch.shown + at) > all(0.0F));
    const Floats offX = screenX - all(raster.width / 2), offY = screenY - all(raster.height / 2);
    const Floats slope = (offX * offX + offY * offY) * all(batch.perSample.x * batch.perSample.x);
    const Floats stretch = hn::Min(hn::Sqrt(all(1.0F) + slope), all(kMostPointStretch));
    Floats radius = hn::Max(all(batch.radius) * scale, all(batch.leastRadius));
    if (batch.kind == PointKind::Scanned) {
      radius = radius * stretch;
    } else if (batch.kind == PointKind::Surfel) {
      const Floats facing = facingOf(batch, at, x, y, z);
      kept = hn::And(kept, facing > all(0.0F));
      radius = radius * hn::Sqrt(hn::Abs(facing) * stretch);
    } else {
      radius = hn::Max(radius * alphaOf(batch, at) * all(1.0F / 255) * hn::Sqrt(stretch), all(batch.leastRadius));
      nearness = nearness + (all(batch.perSample.x) * nearness + all(batch.perSample.y)) * radius;
    }
    radius = hn::Min(radius, all(batch.mostRadius));
    kept =
        hn::And(kept, Covered(raster, {screenX - radius, screenX + radius, screenY - radius, screenY + radius}).any());
    store(hn::Compress(screenX, kept), points.x + count);
    store(hn::Compress(screenY, kept), points.y + count);
    store(hn::Compress(nearness, kept), points.nearness + count);
    store(hn::Compress(radius, kept), points.radius + count);
    const Ints surface = hn::ConvertTo(kI, laneNumbers()) + all(static_cast<int32_t>(batch.firstSurface + at));
    store(hn::Compress(surface, hn::RebindMask(kI, kept)), points.surface + count);
    count += static_cast<int>(hn::CountTrue(kF, kept));
  }
  points.count = count;
  points.perSample = batch.perSample;
}

inline void fillPoints(const RasterParams& raster, const ScreenPoints& points, Band& band) {
  Column* const columns = band.columns.data();
  const int coplanarSteps = raster.coplanarSteps, bandLeft = band.left, bandRight = band.left + band.width();
  for (int lane = 0; lane < kLanes; lane += kStep) {
    const Floats rows = scanlines(band.top + lane);
    const Floats top = all(static_cast<float>(band.top + lane) + 0.5F), bottom = top + all(kStep - 1.0F);
    for (int first = 0; first < points.count; first += kStep) {
      const Floats x = load(points.x + first), y = load(points.y + first), radius = load(points.radius + first);
      const Mask meets = hn::And(laneNumbers() < all(static_cast<float>(points.count - first)),
                                 hn::And(y + radius >= top, y - radius <= bottom));
      if (none(meets)) continue;
      // All take as many columns as the widest, so that the processor can foresee the loop.
      const Floats reach = radius + all(raster.slack);
      const Ints left = ceilWithin(x - reach - all(0.5F), bandLeft, bandRight);
      const Ints right = ceilWithin(x + reach - all(0.5F), bandLeft, bandRight);
      const int width = hn::GetLane(hn::MaxOfLanes(kI, choose(meets, right - left, all(0))));
      alignas(64) int32_t lefts[kLanes];
      alignas(64) float sags[kLanes];
      store(hn::Min(left, all(bandRight - width)), lefts);
      store((all(points.perSample.x) * load(points.nearness + first) + all(points.perSample.y)) / radius, sags);
      for (uint32_t each = bitsOf(meets); each; each &= each - 1) {
        const int slot = std::countr_zero(each), index = first + slot;
        const Floats down = rows - all(points.y[index]), downSquared = down * down;
        const Floats centre = all(points.x[index]), limit = all(points.radius[index] * points.radius[index]);
        const Floats nearness = all(points.nearness[index]), sag = all(sags[slot]);
        const Ints surface = all(points.surface[index]);
        Floats place = centreOf(lefts[slot]);
        for (Column *column = columns + (lefts[slot] - bandLeft), *const end = column + width; column < end; ++column) {
          const Floats across = place - centre, squared = across * across + downSquared;
          const Samples disc{nearness - sag * squared, surface}, old = samplesOf(*column, lane);
          store(choose(hn::And(squared < limit, hidesLanes(disc, old, coplanarSteps)), disc, old), *column, lane);
          place = place + all(1.0F);
        }
      }
    }
  }
}

}  // namespace scancast::HWY_NAMESPACE::sbuffer
HWY_AFTER_NAMESPACE();
