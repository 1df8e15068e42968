// The last steps of shading: light, alpha and the sky.
#if defined(SCANCAST_SHADING_LIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_LIGHT_INL
#undef SCANCAST_SHADING_LIGHT_INL
#else
#define SCANCAST_SHADING_LIGHT_INL
#endif

#include "core/shading/kernels/spread-inl.hpp"
#include "core/shading/lighting/surroundings-inl.hpp"
#include "core/shading/lighting/tone_curve.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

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
  Triples ambient;  ///< The part of `diffuse` that comes from all around.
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

/// What a glossy surface reflects: highlights, and a sky that is blurred to the ambient light as roughness grows.
/// Takes from `albedo` what metal does not scatter.
HWY_INLINE Triples reflect(const Batch& batch, const Lighting& lighting, const Lit& lit, const Triples& shine,
                           const Triples& ambient, Floats openness, int first, Triples& albedo) {
  const Floats roughness = load(batch.gloss[kRoughness], first), metalness = load(batch.gloss[kMetalness], first);
  const Triples headOn = mix(loadTriples(&batch.gloss[kHeadOn], first), albedo, metalness);
  albedo = albedo * (all(1) - metalness);
  const Floats height = dot(all(lighting.up), lit.normal * (lit.facing + lit.facing) - lit.toEye);
  const Triples sky = skyColour(lighting, height);
  // Most reflections are seen indoors, where a blue sky would look wrong. A dark floor makes metal read as metal.
  const Floats strength = hn::MulAdd(within(height * all(3), -1, 1), all(0.6F), all(1)) * openness;
  const Triples mirrored = mix(sky, grey(sky.y), all(0.7F)) * strength;
  const Floats away = all(1) - lit.facing, squared = away * away, smoothness = all(1) - roughness;
  const Floats grazing = squared * squared * away * smoothness * smoothness * hn::Min(headOn.y * all(25), all(1));
  return mix(headOn, grey(all(1)), grazing * all(0.5F)) * mix(mirrored, ambient, roughness) + headOn * shine;
}

/// `ToneCurve::at`.
HWY_INLINE Floats shoulder(Floats light) {
  const Floats limited = within(light, 0, ToneCurve::kWhite), excess = atLeast(limited - all(ToneCurve::kKnee), 0);
  return hn::NegMulAdd(excess * all(ToneCurve::kBend), excess, limited);
}

/// The share of blended surfaces that covers a sample; 0 or 1 for others.
HWY_INLINE Floats alphaAt(const Batch& batch, int first) {
  const Floats alpha = load(batch.special[kAlpha], first), cutOff = load(batch.special[kCutOff], first);
  return hn::IfThenElse(cutOff < all(0), within(alpha, 0, 1), hn::IfThenZeroElse(alpha < cutOff, all(1)));
}

HWY_INLINE Triples tinted(const Batch& batch, const Triples& colour, Floats alpha, int first) {
  return mix(colour, all(vec3(1.0F, 0.42F, 0.03F)) * alpha, load(batch.special[kTint], first));
}

/// How strong the light at the eye is where it reaches samples.
HWY_INLINE Floats headlightAt(const Lighting& lighting, const Lit& lit) {
  const Floats beyond = atLeast(lit.point.z - all(lighting.headlightStart), 0);
  return all(lighting.headlight) * inverse(hn::MulAdd(beyond, all(lighting.headlightFading), all(1)));
}

/// Light from all around, and from the eye.
HWY_INLINE Triples ambientAt(const Lighting& lighting, const Lit& lit, Floats headlight) {
  Triples ambient = all(lighting.ambient) + grey(headlight * hn::MulAdd(lit.facing, all(0.7F), all(0.3F)));
  ambient = mulAdd(all(lighting.byNormal[0]), lit.normal.x, ambient);
  ambient = mulAdd(all(lighting.byNormal[1]), lit.normal.y, ambient);
  return mulAdd(all(lighting.byNormal[2]), lit.normal.z, ambient);
}

/// All the light at samples, for batches and patches alike. `openness` and `sunlight` are the shares of ambient light
/// and of the sun that arrive.
template <bool kIsGlossy, bool kHasLamps>
HWY_INLINE Arriving lightAt(const Lighting& lighting, const Lit& lit, Floats openness, Floats sunlight,
                            Floats roughness) {
  const Floats headlight = headlightAt(lighting, lit);
  const Triples ambient = ambientAt(lighting, lit, headlight) * openness;
  Arriving arriving{ambient, ambient, grey(all(0))};
  Floats width = all(1);
  if constexpr (kIsGlossy) {
    roughness = atLeast(roughness, 0.16F);
    width = roughness * roughness * roughness * roughness;
    arriving.shine = grey(headlight * lit.facing * highlight(lit, lit.toEye, width) * all(0.15F));
  }
  sunlight = sunlight * atLeast(dot(lit.normal, all(lighting.sun)), 0);
  addLight<kIsGlossy>(lit, all(lighting.sun), all(lighting.sunColour), sunlight, width, arriving);
  if constexpr (kHasLamps) {
    for (const Lamp& lamp : lighting.lamps) addLamp<kIsGlossy>(lit, lamp, width, arriving);
  }
  return arriving;
}

HWY_INLINE Triples toneMapped(const Triples& light) {
  return {shoulder(light.x), shoulder(light.y), shoulder(light.z)};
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

/// `kIsPlain` leaves out lamps and what is special, for a tighter loop.
template <bool kIsGlossy, bool kIsPlain>
HWY_NOINLINE void lightSamples(const BatchJob& job) {
  const Batch& batch = job.batch;
  const Samples& samples = job.samples;
  const Lighting& lighting = job.look.lighting;
  Colours& colours = job.colours;
  const bool buffered = job.surroundings.sun.depths, occluded = job.surroundings.occlusion.points;
  const bool orthographic = job.look.space.orthographic, smooth = batch.features & kSmooth;
  for (int first = 0, count = samples.count; first < count; first += kLanes) {
    const Lit lit = surfacesAt(batch, samples, first, smooth, orthographic);
    const Floats openness = occluded ? load(batch.openness, first) : all(1);
    const Mask shadowed = hn::RebindMask(kFloats, hn::BitCast(kInts, load(samples.surface, first)) < allInts(0));
    const Floats sunlight = hn::IfThenZeroElse(shadowed, buffered ? load(batch.sunlight, first) : all(1));
    const Floats roughness = kIsGlossy ? load(batch.gloss[kRoughness], first) : all(1);
    const Arriving arriving = lightAt<kIsGlossy, !kIsPlain>(lighting, lit, openness, sunlight, roughness);

    // The surface's answer.
    Triples albedo = loadTriples(batch.colour.data(), first), reflected = grey(all(0));
    if constexpr (kIsGlossy)
      reflected = reflect(batch, lighting, lit, arriving.shine, arriving.ambient, openness, first, albedo);
    const Triples scattered = albedo * arriving.diffuse;
    if (!kIsPlain && (batch.features & kSpecial)) {
      finishSpecial(batch, scattered, reflected, kIsGlossy ? load(batch.gloss[kMetalness], first) : all(0), colours,
                    first);
    } else {
      storeColours(toneMapped(kIsGlossy ? scattered + reflected : scattered), colours, first);
      store(all(1), colours.alpha, first);
    }
  }
}

void light(const BatchJob& job) {
  if (job.surroundings.sun.depths) findSunlight(job);
  if (job.surroundings.occlusion.points) findOpenness(job);
  const bool plain = job.look.lighting.lamps.empty() && !(job.batch.features & kSpecial);
  if (job.batch.features & kGlossy) return lightSamples<true, false>(job);
  if (plain) return lightSamples<false, true>(job);
  lightSamples<false, false>(job);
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

HWY_INLINE Triples backgroundAt(const Look& look, Floats x, Floats y) {
  if (look.background) return all(*look.background);
  // Parallel rays would see one colour, so an orthographic view gets the sky of an ordinary lens.
  const Floats lens = all(look.space.orthographic ? 0.5F / (look.space.pixel * look.space.centre.y) : 1);
  return skyColour(look.lighting, dot(normalized({x * lens, y * lens, all(1)}), all(look.lighting.up)));
}

void paintSky(const BatchJob& job) {
  for (int first = 0; first < job.samples.count; first += kLanes) {
    const Triples sky = backgroundAt(job.look, load(job.samples.x, first), load(job.samples.y, first));
    const Mask empty = equal(load(job.samples.surface, first), allWords(kNoSurface));
    job.batch.shadingCalls -= hn::CountTrue(kFloats, empty);
    storeColours(choose(empty, sky, loadColours(job.colours, first)), job.colours, first);
    store(hn::IfThenElse(empty, all(1), load(job.colours.alpha, first)), job.colours.alpha, first);
  }
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
