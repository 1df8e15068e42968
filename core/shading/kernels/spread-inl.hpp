// The first steps of shading: find the faces of a batch, and spread their numbers over its samples.
#if defined(SCANCAST_SHADING_SPREAD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_SPREAD_INL
#undef SCANCAST_SHADING_SPREAD_INL
#else
#define SCANCAST_SHADING_SPREAD_INL
#endif

#include <bit>

#include "core/shading/batch.hpp"
#include "core/shading/kernels/arrivals-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

HWY_INLINE bool hasOneFace(const Samples& samples) {
  const Words surface = allWords(samples.surface[0]);
  Words differences = allWords(0);
  for (int first = 0; first < samples.count; first += kLanes)
    differences = differences | (load(samples.surface, first) ^ surface);
  return hn::AllTrue(kFloats, equal(differences, allWords(0)));
}

HWY_INLINE int listVisits(const Samples& samples, Visits& visits) {
  int count = 0;
  forEachArrivals(samples.surface, samples.count, [&](int first, uint32_t arrivals) HWY_ATTR {
    storeChosen(&samples.surface[first], arrivals, &visits.surface[count]);
    hn::StoreU(allInts(first), kInts, &visits.first[count]);
    count += std::popcount(arrivals);
  });
  return count;
}

void findVisits(const BatchJob& job) {
  Visits& visits = job.batch.visits;
  visits.surface[0] = job.samples.surface[0];
  visits.count = hasOneFace(job.samples) ? 0 : listVisits(job.samples, visits);
  const int count = std::max(visits.count, 1);
  FaceTable& faces = job.faces;
  faces.makeRoom();
  faces.find({visits.surface.values, static_cast<size_t>(count)}, visits.face.values);
  faces.setUpNewFaces();
  uint32_t features = 0;
  for (int index = 0; index < count; ++index) features |= visits.face[index]->features;
  job.batch.features = features;
}

/// Replays the visits. `numbers(face)` points at `kCount` floats; `use(first, lanes)` gets a vector of each. It is
/// called for each visit, and has them right in the last call for a vector of samples.
template <int kCount, class Numbers, class Use>
HWY_INLINE void replay(const BatchJob& job, Numbers numbers, Use use) {
  const Samples& samples = job.samples;
  const Visits& visits = job.batch.visits;
  Floats lanes[kCount];
#pragma GCC unroll 16
  for (int index = 0; index < kCount; ++index) lanes[index] = all(numbers(*visits.face[0])[index]);
  if (visits.count == 0) {
    for (int first = 0, count = samples.count; first < count; first += kLanes) use(first, lanes);
  }
  for (int visit = 0, count = visits.count; visit < count; ++visit) {
    const int first = visits.first[visit];
    const Mask visited = equal(load(samples.surface, first), allWords(visits.surface[visit]));
    const float* source = numbers(*visits.face[visit]);
#pragma GCC unroll 16
    for (int index = 0; index < kCount; ++index) {
      lanes[index] = hn::IfThenElse(visited, all(source[index]), lanes[index]);
    }
    use(first, lanes);
  }
}

/// Spreads numbers that are the same all over a face.
template <size_t kCount, class Numbers>
HWY_INLINE void spreadConstants(const BatchJob& job, Numbers numbers, std::array<PerSample<float>, kCount>& arrays) {
  replay<kCount>(job, numbers, [&arrays](int first, const Floats* lanes) HWY_ATTR {
#pragma GCC unroll 16
    for (size_t index = 0; index < kCount; ++index) store(lanes[index], arrays[index], first);
  });
}

HWY_INLINE Triples planeOf(const Floats* lanes, int index) {
  return {lanes[3 * index], lanes[3 * index + 1], lanes[3 * index + 2]};
}

[[gnu::flatten]] void spreadNormals(const BatchJob& job) {
  const Samples& samples = job.samples;
  Batch& batch = job.batch;
  replay<9>(
      job, [](const FaceRecord& face) { return &face.normal[0].x; },
      [&](int first, const Floats* lanes) HWY_ATTR {
        const Floats x = load(samples.x, first), y = load(samples.y, first);
        storeTriples(
            {planeAt(planeOf(lanes, 0), x, y), planeAt(planeOf(lanes, 1), x, y), planeAt(planeOf(lanes, 2), x, y)},
            batch.normal.data(), first);
      });
}

/// The normals of the faces themselves, of any length.
HWY_INLINE Triples faceNormals(const Triples& depthPlane, bool orthographic) {
  if (orthographic) return {depthPlane.x, depthPlane.y, all(-1)};
  return {hn::Neg(depthPlane.x), hn::Neg(depthPlane.y), hn::Neg(depthPlane.z)};
}

/// What the planes of attributes are multiplied by, and how fast its logarithm falls with x and with y.
HWY_INLINE Triples perspectiveAt(const Batch& batch, int first, Floats x, Floats y, bool orthographic) {
  if (orthographic) return {all(0), all(0), all(1)};
  const Triples plane = loadTriples(batch.depthPlane.data(), first);
  const Floats z = all(1) / planeAt(plane, x, y);
  return {plane.x * z, plane.y * z, z};
}

[[gnu::flatten]] void spreadUvs(const BatchJob& job, int set) {
  const Samples& samples = job.samples;
  Batch& batch = job.batch;
  const bool orthographic = job.look.space.orthographic;
  replay<6>(
      job, [set](const FaceRecord& face) { return &face.uvs[set][0].x; },
      [&, uvs = batch.uvs[set].data()](int first, const Floats* lanes) HWY_ATTR {
        const Floats x = load(samples.x, first), y = load(samples.y, first);
        const Triples perspective = perspectiveAt(batch, first, x, y, orthographic);
#pragma GCC unroll 2
        for (int axis = 0; axis < 2; ++axis) {
          const Triples plane = planeOf(lanes, axis);
          const Floats value = planeAt(plane, x, y) * perspective.z;
          store(value, uvs[axis], first);
          store(hn::NegMulAdd(value, perspective.x, plane.x * perspective.z), uvs[2 + axis], first);
          store(hn::NegMulAdd(value, perspective.y, plane.y * perspective.z), uvs[4 + axis], first);
        }
      });
}

void applyVertexColours(const BatchJob& job) {
  static constexpr float kNone[12] = {0, 0, -1e9F};
  const Samples& samples = job.samples;
  Batch& batch = job.batch;
  const bool orthographic = job.look.space.orthographic;
  // The result's arrays are free until the last step.
  Colours& shades = job.colours;
  replay<12>(
      job, [](const FaceRecord& face) { return face.features & kVertexColours ? &face.colour[0].x : kNone; },
      [&](int first, const Floats* lanes) HWY_ATTR {
        const Floats x = load(samples.x, first), y = load(samples.y, first);
        const Floats z = perspectiveAt(batch, first, x, y, orthographic).z;
        const Mask plain = lanes[2] == all(kNone[2]);
        const auto shade = [&](int channel) HWY_ATTR {
          return hn::IfThenElse(plain, all(1), within(planeAt(planeOf(lanes, channel), x, y) * z, 0, 1));
        };
        storeColours({shade(0), shade(1), shade(2)}, shades, first);
        store(shade(3), shades.alpha, first);
      });
  for (int first = 0; first < samples.count; first += kLanes) {
    storeTriples(loadTriples(batch.colour.data(), first) * loadColours(shades, first), batch.colour.data(), first);
    if (batch.features & kSpecial)
      store(load(batch.special[kAlpha], first) * load(shades.alpha, first), batch.special[kAlpha], first);
  }
}

/// A point of a crowd counts as a face that lies square to the view.
void spreadCrowds(const BatchJob& job) {
  const CrowdSamples& crowd = *job.samples.crowd;
  Batch& batch = job.batch;
  for (int first = 0; first < job.samples.count; first += kLanes) {
    const Floats depth = load(crowd.depth, first);
    const auto replace = [&](const Triples& value, PerSample<float>* arrays) HWY_ATTR {
      storeTriples(choose(depth > all(0), value, loadTriples(arrays, first)), arrays, first);
    };
    replace({all(0), all(0), job.look.space.orthographic ? depth : all(1) / depth}, batch.depthPlane.data());
    replace(loadTriples(crowd.normal.data(), first), batch.normal.data());
    replace(loadTriples(crowd.albedo.data(), first), &batch.colour[kAlbedo]);
  }
}

void spreadFaces(const BatchJob& job) {
  Batch& batch = job.batch;
  const uint32_t features = batch.features;
  replay<7>(
      job, [](const FaceRecord& face) { return &face.depth.x; },
      [&batch](int first, const Floats* lanes) HWY_ATTR {
        storeTriples(planeOf(lanes, 0), batch.depthPlane.data(), first);
        storeTriples(planeOf(lanes, 1), batch.colour.data(), first);
        store(lanes[6], batch.colour[kMapTag], first);
      });
  if (features & kSmooth) spreadNormals(job);
  if (features & kGlossy)
    spreadConstants(
        job, [](const FaceRecord& face) { return face.finish->gloss.data(); }, batch.gloss);
  if (features & kSpecial) {
    spreadConstants(
        job, [](const FaceRecord& face) { return face.finish->special.data(); }, batch.special);
  }
  if (features & kMapped) spreadUvs(job, 0);
  if (features & kSecondUvs) spreadUvs(job, 1);
  if (features & kVertexColours) applyVertexColours(job);
  if (job.samples.crowd) spreadCrowds(job);
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
