// The last steps of shading: light, alpha and the sky.
#if defined(SCANCAST_SHADING_LIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_LIGHT_INL
#undef SCANCAST_SHADING_LIGHT_INL
#else
#define SCANCAST_SHADING_LIGHT_INL
#endif

#include "core/shading/daylight/shared_lookup-inl.hpp"
#include "core/shading/kernels/spread-inl.hpp"
#include "core/shading/lighting/surroundings-inl.hpp"
#include "core/shading/lighting/tone_curve.hpp"
#include "core/shading/reflections/reflector.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

constexpr float kOcclusionInDaylight = 0.55F;
/// A block is busy if faces come into its columns this much more often than once a vector.
constexpr int kBusyVisits = 12;
/// The background shows the sky darker than it shines.
constexpr float kSkyInMirrors = 1.8F;
constexpr float kRoughestMirror = Surfaces::kRoughestMirror;

/// A vector of samples, about to be lit. Directions have unit length.
struct Lit {
  Triples point, normal, toEye;
  Floats facing;  ///< The cosine between the last two.
};

HWY_INLINE Lit litAt(Floats x, Floats y, const Triples& depthPlane, const Triples& normal, bool orthographic) {
  Lit lit;
  lit.point = pointAt(x, y, depthAt(depthPlane, x, y, orthographic), orthographic);
  lit.normal = normalized(normal);
  if (orthographic) {
    lit.toEye = {all(0), all(0), all(-1)};
  } else {
    const Floats scale = hn::Neg(inverseRoot(hn::MulAdd(x, x, hn::MulAdd(y, y, all(1)))));
    lit.toEye = {x * scale, y * scale, scale};
  }
  lit.facing = atLeast(dot(lit.normal, lit.toEye), 0);
  return lit;
}

HWY_INLINE Lit surfacesAt(const Batch& batch, const Samples& samples, int first, bool smooth, bool orthographic) {
  const Triples depthPlane = loadTriples(batch.depthPlane.data(), first);
  return litAt(load(samples.x, first), load(samples.y, first), depthPlane,
               smooth ? loadTriples(batch.normal.data(), first) : faceNormals(depthPlane, orthographic), orthographic);
}

/// `height` is the sine of the angle above the horizon.
HWY_INLINE Triples skyColour(const Lighting& lighting, Floats height) {
  const Floats steepness = hn::Abs(height);
  const Floats share = steepness * all(1.35F) * inverse(steepness + all(0.35F));
  return mix(all(lighting.horizon), choose(height > all(0), all(lighting.zenith), all(lighting.ground)), share);
}

/// The GGX highlight of a light, times its cosine, with Kelemen's visibility term. `width` is roughness to the fourth.
HWY_INLINE Floats highlight(const Lit& lit, const Triples& toLight, Floats width) {
  const Triples half = toLight + lit.toEye;
  const Floats squaredLength = dot(half, half) + all(0.05F);
  // The sine is exact enough for a sharp highlight; the cosine is not.
  const Triples off = cross(lit.normal, half);
  const Floats spread = hn::MulAdd(dot(off, off) * inverse(squaredLength), all(1) - width, width);
  return width * inverse(spread * spread * squaredLength);
}

/// Light that arrives at samples, and what of it a highlight reflects.
struct Arriving {
  Triples ambient;   ///< The part of `diffuse` that comes from all around.
  Triples mirrored;  ///< What comes from the mirror direction, for gloss only.
  Triples diffuse, shine;
};

template <bool kIsGlossy>
HWY_INLINE void addLight(const Lit& lit, const Triples& toLight, const Triples& colour, Floats strength, Floats width,
                         Arriving& arriving) {
  arriving.diffuse = mulAdd(colour, strength, arriving.diffuse);
  if constexpr (kIsGlossy) arriving.shine = mulAdd(colour, strength * highlight(lit, toLight, width), arriving.shine);
}

template <bool kIsGlossy>
HWY_INLINE void addLamp(const Lit& lit, const Lamp& lamp, Floats width, Arriving& arriving) {
  const Triples offset = all(lamp.position) - lit.point;
  const Floats squared = dot(offset, offset), reach = squared * all(lamp.inverseRangeSquared);
  const Floats window = atLeast(hn::NegMulAdd(reach, reach, all(1)), 0);
  if (hn::AllTrue(kFloats, window == all(0))) return;
  const Triples toLight = offset * inverseRoot(squared);
  const Floats cone =
      within(hn::NegMulAdd(dot(toLight, all(lamp.axis)), all(lamp.coneScale), all(lamp.coneOffset)), 0, 1);
  // A lamp has a size, so that what is close to it does not burn out.
  const Floats fading = inverse(squared + all(std::max({lamp.colour.x, lamp.colour.y, lamp.colour.z})));
  const Floats strength = atLeast(dot(lit.normal, toLight), 0) * window * cone * cone * fading;
  addLight<kIsGlossy>(lit, toLight, all(lamp.colour), strength, width, arriving);
}

HWY_INLINE Triples mirrorDirection(const Lit& lit) {
  return lit.normal * (lit.facing + lit.facing) - lit.toEye;
}

/// How much brighter than their mean the surroundings are in a direction. A dark floor makes metal read as metal, and
/// so do the edges of a studio's soft boxes: one overhead, and an upright one to each side of the viewer.
HWY_INLINE Floats surroundingsPattern(const Lighting& lighting, const Triples& direction) {
  const Floats height = dot(all(lighting.up), direction);
  const Floats plain = hn::MulAdd(within(height * all(3), -1, 1), all(0.6F), all(1));
  if (!lighting.studio) return plain;
  const auto band = [](Floats value, float middle, float halfWidth)
                        HWY_ATTR { return within((all(halfWidth) - hn::Abs(value - all(middle))) * all(7), 0, 1); };
  const Floats sides = band(hn::Abs(direction.x), 0.72F, 0.22F) * band(height, 0.1F, 0.75F);
  return hn::MulAdd(hn::Max(band(height, 1, 0.36F), sides), all(1.9F), plain * all(0.75F));
}

/// What a glossy surface reflects: highlights, and surroundings that are blurred to the ambient light as roughness
/// grows. Takes from `albedo` what metal does not scatter.
HWY_INLINE Triples reflect(const Batch& batch, const Lit& lit, const Arriving& arriving, int first, Triples& albedo) {
  const Floats roughness = load(batch.gloss[kRoughness], first), metalness = load(batch.gloss[kMetalness], first);
  const Triples headOn = mix(loadTriples(&batch.gloss[kHeadOn], first), albedo, metalness);
  albedo = albedo * (all(1) - metalness);
  const Floats away = all(1) - lit.facing, squared = away * away, smoothness = all(1) - roughness;
  const Floats grazing = squared * squared * away * smoothness * smoothness * hn::Min(headOn.y * all(25), all(1));
  return mix(headOn, grey(all(1)), grazing * all(0.7F)) * mix(arriving.mirrored, arriving.ambient, roughness) +
         headOn * arriving.shine;
}

/// The share of blended surfaces that covers a sample; 0 or 1 for others.
HWY_INLINE Floats alphaAt(const Batch& batch, int first) {
  const Floats alpha = load(batch.special[kAlpha], first), cutOff = load(batch.special[kCutOff], first);
  return hn::IfThenElse(cutOff < all(0), within(alpha, 0, 1), hn::IfThenZeroElse(alpha < cutOff, all(1)));
}

HWY_INLINE Triples tinted(const Batch& batch, const Triples& colour, Floats alpha, int first) {
  return mix(colour, all(kSelectionColour) * alpha, load(batch.special[kTint], first));
}

/// How strong the light at the eye is where it reaches samples.
HWY_INLINE Floats headlightAt(const Lighting& lighting, const Lit& lit) {
  const Floats beyond = atLeast(hn::Neg(dot(lit.point, lit.toEye)) - all(lighting.headlightStart), 0);
  return all(lighting.headlight) * inverse(hn::MulAdd(beyond, all(lighting.headlightFading), all(1)));
}

/// Light from all around, and from the eye.
HWY_INLINE Triples ambientAt(const Lighting& lighting, const Lit& lit, Floats headlight) {
  Triples ambient = all(lighting.ambient) + grey(headlight * hn::MulAdd(lit.facing, all(0.7F), all(0.3F)));
  ambient = mulAdd(all(lighting.byNormal[0]), lit.normal.x, ambient);
  ambient = mulAdd(all(lighting.byNormal[1]), lit.normal.y, ambient);
  return mulAdd(all(lighting.byNormal[2]), lit.normal.z, ambient);
}

/// What lights a vector of samples, besides their place and direction.
struct Exposed {
  ProbedLight probed;         ///< Under daylight.
  Floats openness, sunlight;  ///< The shares of ambient light and of the sun that arrive.
  Floats roughness;
};

/// Looks daylight up for each sample that is `active`, if there is any.
template <bool kIsGlossy>
HWY_INLINE ProbedLight probedAt(const DaylightMap* map, const Lit& lit, Floats roughness, Mask active) {
  if (!map) return {grey(all(0)), grey(all(0))};
  if (kIsGlossy && !hn::AllFalse(kFloats, hn::And(active, roughness < all(kRoughestMirror)))) {
    return daylightOnMirror(*map, lit.point, lit.normal, mirrorDirection(lit), active);
  }
  const Triples received = daylightOn(*map, lit.point, lit.normal, active);
  return {received, received};
}

template <bool kIsGlossy, bool kHasLamps>
HWY_INLINE Arriving plainLightAt(const Lighting& lighting, const Lit& lit, Floats openness, Floats width) {
  const Floats headlight = headlightAt(lighting, lit);
  const Triples ambient = ambientAt(lighting, lit, headlight) * openness, none = grey(all(0));
  Arriving arriving{ambient, none, ambient, none};
  if constexpr (kIsGlossy) {
    // Most reflections are seen indoors, where a blue sky would look wrong.
    const Triples mirror = mirrorDirection(lit), sky = skyColour(lighting, dot(all(lighting.up), mirror));
    arriving.mirrored = mix(sky, grey(sky.y), all(0.7F)) * (surroundingsPattern(lighting, mirror) * openness);
    arriving.shine = grey(headlight * lit.facing * highlight(lit, lit.toEye, width) * all(0.15F));
  }
  if constexpr (kHasLamps) {
    for (const Lamp& lamp : lighting.lamps) addLamp<kIsGlossy>(lit, lamp, width, arriving);
  }
  return arriving;
}

template <bool kIsGlossy>
HWY_INLINE Arriving daylightAt(const Lighting& lighting, const Lit& lit, const Exposed& exposed) {
  // Probes know what is large, so occlusion has only the detail to add.
  const Floats openness = hn::MulAdd(exposed.openness, all(kOcclusionInDaylight), all(1 - kOcclusionInDaylight));
  const Triples ambient = exposed.probed.received * openness, none = grey(all(0));
  if constexpr (!kIsGlossy) return {ambient, none, ambient, none};
  const Triples mirrored =
      choose(exposed.roughness < all(kRoughestMirror), exposed.probed.mirrored * openness, ambient);
  return {ambient, mirrored * surroundingsPattern(lighting, mirrorDirection(lit)), ambient, none};
}

/// All the light at samples, for batches and patches alike. `kIsDaylit` says that daylight has faded in.
template <bool kIsGlossy, bool kHasLamps, bool kIsDaylit = false>
HWY_INLINE Arriving lightAt(const Lighting& lighting, const DaylightMap* daylight, const Lit& lit,
                            const Exposed& exposed) {
  const Floats roughness = atLeast(exposed.roughness, 0.16F), width = roughness * roughness * roughness * roughness;
  Arriving arriving = kIsDaylit || (daylight && daylight->share == 1)
                          ? daylightAt<kIsGlossy>(lighting, lit, exposed)
                          : plainLightAt<kIsGlossy, kHasLamps>(lighting, lit, exposed.openness, width);
  if (!kIsDaylit && daylight && daylight->share < 1) [[unlikely]] {
    const Arriving coming = daylightAt<kIsGlossy>(lighting, lit, exposed);
    const Floats share = all(daylight->share);
    arriving = {mix(arriving.ambient, coming.ambient, share), mix(arriving.mirrored, coming.mirrored, share),
                mix(arriving.diffuse, coming.diffuse, share), arriving.shine * (all(1) - share)};
  }
  const Floats sunlight = exposed.sunlight * atLeast(dot(lit.normal, all(lighting.sun)), 0);
  addLight<kIsGlossy>(lit, all(lighting.sun), all(daylight ? daylight->sunColour : lighting.sunColour), sunlight, width,
                      arriving);
  return arriving;
}

/// See `ToneCurve`.
HWY_INLINE Triples toneMapped(const Triples& light) {
  const Floats brightest = hn::Max(light.x, hn::Max(light.y, light.z));
  const Floats excess = within(brightest - all(ToneCurve::kKnee), 0, 1e6F), room = all(ToneCurve::kHeadroom);
  const Floats shown =
      hn::MulAdd(excess * room, inverseRoot(hn::MulAdd(excess, excess, room * room)), all(ToneCurve::kKnee));
  const Floats scale = hn::IfThenElse(brightest > all(ToneCurve::kKnee), shown * inverse(brightest), all(1));
  const Floats glare = atLeast(all(kGlareScale) - scale, 0), paling = glare * glare * all(ToneCurve::kPaling);
  return mulAdd(light, hn::NegMulAdd(scale, paling, scale), grey(shown * paling));
}

/// Adds emission, alpha and the selection. Glass lets scattered light through, but reflects as much as anything.
HWY_INLINE void finishSpecial(const Batch& batch, const Triples& scattered, const Triples& reflected, Floats metalness,
                              Colours& colours, int first) {
  const Floats alpha = alphaAt(batch, first), pane = hn::Min(alpha * all(10), all(1));
  const Triples glowing = scattered + loadTriples(&batch.special[kEmission], first);
  const Triples own = toneMapped(glowing) * alpha, whole = toneMapped(glowing + reflected);
  const Triples lit = choose(alpha == all(1), whole, mulAdd(toneMapped(reflected), mix(pane, alpha, metalness), own));
  const Triples unlit = loadTriples(batch.colour.data(), first) * alpha;
  storeColours(tinted(batch, choose(load(batch.special[kUnlit], first) > all(0), unlit, lit), alpha, first), colours,
               first);
  store(alpha, colours.alpha, first);
}

/// Follows the mirror rays of a batch. Returns null if it has none.
HWY_NOINLINE const Reflector* traceMirrors(const BatchJob& job) {
  const DaylightMap* map = job.surroundings.daylight;
  if (!job.surroundings.reflector || !map || !map->completes || !map->completes->mirrorTracer()) return nullptr;
  Reflector& reflector = *job.surroundings.reflector;
  bool any = false;
  for (int first = 0; first < job.samples.count; first += kLanes) {
    const Floats weight = within((all(kRoughestMirror) - load(job.batch.gloss[kRoughness], first)) * all(10), 0, 1);
    store(weight, reflector.weight, first);
    if (hn::AllTrue(kFloats, weight == all(0))) continue;
    any = true;
    const Lit lit =
        surfacesAt(job.batch, job.samples, first, job.batch.features & kSmooth, job.look.space.orthographic);
    // The traced surfaces differ from the drawn ones by up to their grain.
    storeTriples(mulAdd(turned(map->turn, lit.normal), all(Layout::kGrain / 2), toLattice(*map, lit.point)),
                 reflector.points.data(), first);
    storeTriples(turned(map->turn, mirrorDirection(lit)), reflector.directions.data(), first);
  }
  if (any) reflector.trace(*map, job.samples.count);
  return any ? &reflector : nullptr;
}

/// Mixes what mirror rays met into `blurred`. A rough surface shows less of it the farther away it is.
HWY_NOINLINE Triples withMirrored(const BatchJob& job, const Reflector& reflector, const Lit& lit,
                                  const Triples& blurred, int first) {
  const Floats weight = load(reflector.weight, first), distance = load(reflector.distance, first);
  if (hn::AllTrue(kFloats, weight == all(0))) return blurred;
  const DaylightMap& map = *job.surroundings.daylight;
  const Lighting& lighting = job.look.lighting;
  const Mask hit = distance < all(Tracer::kUnlimited);
  const Triples normal = loadTriples(reflector.directions.data(), first), mirror = mirrorDirection(lit);
  const Floats height = dot(all(lighting.up), mirror);
  Triples seen = lighting.studio ? choose(height > all(0), all(map.open[2]), all(map.open[3])) *
                                       surroundingsPattern(lighting, mirror)
                                 : skyColour(lighting, height) * all(kSkyInMirrors);
  seen = seen * all(map.exposure);
  if (!hn::AllFalse(kFloats, hit)) {
    // The coarse probes are all there, wherever a ray ends.
    const Triples light = mulAdd(all(map.sunColour), load(reflector.sunlight, first),
                                 coarseDaylightOn(map, loadTriples(reflector.points.data(), first), normal, hit));
    seen = choose(hit, loadTriples(reflector.albedo.data(), first) * light + loadTriples(reflector.glow.data(), first),
                  seen);
  }
  const Floats roughness = load(job.batch.gloss[kRoughness], first);
  const Floats spread = roughness * roughness * hn::Min(distance, all(20));
  return choose(weight > all(0), mix(blurred, seen, weight * inverse(hn::MulAdd(spread, all(0.6F), all(1)))), blurred);
}

HWY_INLINE Mask isSolid(const Samples& samples, int first) {
  return hn::Not(equal(load(samples.surface, first), allWords(kNoSurface)));
}

/// The share of the sun that shadow polygons leave, and a light buffer if they are `buffered`.
HWY_INLINE Floats sunlightAt(const BatchJob& job, bool buffered, int first) {
  const Mask shadowed = hn::RebindMask(kFloats, hn::BitCast(kInts, load(job.samples.surface, first)) < allInts(0));
  return hn::IfThenZeroElse(shadowed, buffered ? load(job.batch.sunlight, first) : all(1));
}

HWY_INLINE bool isBusy(const BatchJob& job) {
  return job.batch.visits.count - job.samples.count / kLanes > kBusyVisits;
}

template <bool kIsGlossy>
HWY_INLINE void shareDaylight(const BatchJob& job, SharedDaylight<kIsGlossy>& shared) {
  const Samples& samples = job.samples;
  const bool orthographic = job.look.space.orthographic, smooth = job.batch.features & kSmooth;
  for (int first = 0, count = samples.count; first < count; first += kLanes) {
    const Lit lit = surfacesAt(job.batch, samples, first, smooth, orthographic);
    shared.add(first, load(samples.x, first), load(samples.y, first), lit.point, lit.normal, isSolid(samples, first));
  }
  shared.lookUp(*job.surroundings.daylight, samples.count);
}

/// It is a loop of its own, since the processor overlaps short ones better.
HWY_INLINE void toneMapOpaque(Colours& colours, int count) {
#pragma GCC unroll 2
  for (int first = 0; first < count; first += kLanes) {
    storeColours(toneMapped(loadColours(colours, first)), colours, first);
    store(all(1), colours.alpha, first);
  }
}

template <bool kIsGlossy>
HWY_NOINLINE void lightSamples(const BatchJob& job) {
  const Batch& batch = job.batch;
  const Samples& samples = job.samples;
  const Lighting& lighting = job.look.lighting;
  Colours& colours = job.colours;
  const bool buffered = job.surroundings.sun.depths, occluded = job.surroundings.occlusion.points;
  const bool orthographic = job.look.space.orthographic, smooth = batch.features & kSmooth;
  const Reflector* reflector = kIsGlossy ? traceMirrors(job) : nullptr;
  const DaylightMap* daylight = job.surroundings.daylight;
  const bool sharing = sharesDaylight(job);
  SharedDaylight<kIsGlossy> shared(job.look.space, isBusy(job));
  if (sharing) shareDaylight(job, shared);
  for (int first = 0, count = samples.count; first < count; first += kLanes) {
    const Lit lit = surfacesAt(batch, samples, first, smooth, orthographic);
    const Floats openness = occluded ? load(batch.openness, first) : all(1);
    const Floats sunlight = sunlightAt(job, buffered, first);
    const Floats roughness = kIsGlossy ? load(batch.gloss[kRoughness], first) : all(1);
    const Mask solid = isSolid(samples, first);
    const ProbedLight probed = sharing ? shared.at(first, solid) : probedAt<kIsGlossy>(daylight, lit, roughness, solid);
    Arriving arriving = lightAt<kIsGlossy, true>(lighting, daylight, lit, {probed, openness, sunlight, roughness});
    if (reflector) arriving.mirrored = withMirrored(job, *reflector, lit, arriving.mirrored, first);

    // The surface's answer.
    Triples albedo = loadTriples(batch.colour.data(), first), reflected = grey(all(0));
    if constexpr (kIsGlossy) reflected = reflect(batch, lit, arriving, first, albedo);
    const Triples scattered = albedo * arriving.diffuse;
    if (batch.features & kSpecial) {
      finishSpecial(batch, scattered, reflected, kIsGlossy ? load(batch.gloss[kMetalness], first) : all(0), colours,
                    first);
    } else {
      storeColours(kIsGlossy ? scattered + reflected : scattered, colours, first);
    }
  }
  if (!(batch.features & kSpecial)) toneMapOpaque(colours, samples.count);
}

/// The usual cases of `lightSamples`, without its branches: matt faces in a moving frame, under daylight or under plain
/// light without lamps.
template <bool kIsDaylit>
[[gnu::flatten]] HWY_NOINLINE void lightMattSamples(const BatchJob& job) {
  const Batch& batch = job.batch;
  const Samples& samples = job.samples;
  const Lighting& lighting = job.look.lighting;
  Colours& colours = job.colours;
  const bool orthographic = job.look.space.orthographic, smooth = batch.features & kSmooth;
  const bool buffered = job.surroundings.sun.depths;
  const DaylightMap* daylight = kIsDaylit ? job.surroundings.daylight : nullptr;
  SharedDaylight<false> shared(job.look.space, isBusy(job));
  if (kIsDaylit) shareDaylight(job, shared);
  for (int first = 0, count = samples.count; first < count; first += kLanes) {
    const Lit lit = surfacesAt(batch, samples, first, smooth, orthographic);
    const Exposed exposed{kIsDaylit ? shared.at(first, isSolid(samples, first)) : ProbedLight{}, all(1),
                          sunlightAt(job, buffered, first), all(1)};
    const Arriving arriving = lightAt<false, false, kIsDaylit>(lighting, daylight, lit, exposed);
    storeColours(loadTriples(batch.colour.data(), first) * arriving.diffuse, colours, first);
  }
  toneMapOpaque(colours, samples.count);
}

HWY_NOINLINE void light(const BatchJob& job) {
  const Surroundings& around = job.surroundings;
  if (around.sun.depths) findSunlight(job);
  if (around.occlusion.points) findOpenness(job);
  if (job.batch.features & kGlossy) return lightSamples<true>(job);
  if (!(job.batch.features & kSpecial) && !around.occlusion.points) {
    if (sharesDaylight(job) && around.daylight->share == 1) return lightMattSamples<true>(job);
    if (!around.daylight && job.look.lighting.lamps.empty()) return lightMattSamples<false>(job);
  }
  lightSamples<false>(job);
}

/// Shows surfaces in their own colours. In an x-ray they are a veil that thickens where it is seen edge on.
void leaveUnlit(const BatchJob& job) {
  const Batch& batch = job.batch;
  const bool special = batch.features & kSpecial;
  for (int first = 0; first < job.samples.count; first += kLanes) {
    Triples colour = loadTriples(batch.colour.data(), first);
    Floats alpha = special ? alphaAt(batch, first) : all(1);
    if (job.look.style == Style::XRay) {
      const Lit lit = surfacesAt(batch, job.samples, first, batch.features & kSmooth, job.look.space.orthographic);
      const Floats away = all(1) - lit.facing;
      alpha = hn::MulAdd(away * away * away, all(0.1F), all(0.045F));
      if (special) alpha = hn::MulAdd(load(batch.special[kTint], first), all(1.2F), alpha);
      const bool onPaper = job.look.onPaper();
      colour = mix(all(onPaper ? vec3(0.2F, 0.35F, 0.55F) : vec3(0.07F, 0.22F, 0.45F)),
                   all(onPaper ? vec3(0, 0.01F, 0.05F) : vec3(0.55F, 0.85F, 1)), away * away * away);
    }
    colour = colour * alpha;
    storeColours(special ? tinted(batch, colour, alpha, first) : colour, job.colours, first);
    store(alpha, job.colours.alpha, first);
  }
}

HWY_INLINE Triples backgroundAt(const BatchJob& job, Floats x, Floats y) {
  const Look& look = job.look;
  if (look.background) return all(*look.background);
  // Parallel rays would see one colour, so an orthographic view gets the sky of an ordinary lens.
  const Floats lens = all(look.space.orthographic ? 0.5F / (look.space.pixel * look.space.centre.y) : 1);
  const Triples sky = skyColour(look.lighting, dot(normalized({x * lens, y * lens, all(1)}), all(look.lighting.up)));
  const DaylightMap* daylight = job.surroundings.daylight;
  if (!daylight) return sky;
  const Floats zero = all(0), one = all(1);
  return sky * (look.space.orthographic ? groundShadeAt(*daylight, {x, y, zero}, {zero, zero, one}, true)
                                        : groundShadeAt(*daylight, grey(zero), {x, y, one}, false));
}

void paintSky(const BatchJob& job) {
  for (int first = 0; first < job.samples.count; first += kLanes) {
    const Triples sky = backgroundAt(job, load(job.samples.x, first), load(job.samples.y, first));
    const Mask empty = equal(load(job.samples.surface, first), allWords(kNoSurface));
    job.batch.shadingCalls -= hn::CountTrue(kFloats, empty);
    storeColours(choose(empty, sky, loadColours(job.colours, first)), job.colours, first);
    store(hn::IfThenElse(empty, all(1), load(job.colours.alpha, first)), job.colours.alpha, first);
  }
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
