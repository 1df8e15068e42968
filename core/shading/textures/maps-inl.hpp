// The step that applies a material's textures to the samples of a batch that show it.
#if defined(SCANCAST_SHADING_MAPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_MAPS_INL
#undef SCANCAST_SHADING_MAPS_INL
#else
#define SCANCAST_SHADING_MAPS_INL
#endif

#include "core/shading/kernels/spread-inl.hpp"
#include "core/shading/textures/texture-inl.hpp"
#include "core/shading/textures/textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

HWY_INLINE void scaleWhere(Mask mask, Floats factor, PerSample<float>& array, int first) {
  const Floats value = load(array, first);
  store(hn::IfThenElse(mask, value * factor, value), array, first);
}

/// Multiplies three arrays by the colour of the texels, and `alpha`, unless it is null, by their alpha.
void applyColourMap(Batch& batch, const MappedMaterial& mapped, MappedMaterial::Map map, const vec3& storedFactor,
                    PerSample<float>* colour, PerSample<float>* alpha) {
  const bool asStored = mapped.material->multipliesAsStored;
  const Triples factor = all(storedFactor);
  const float tag = mapped.tag;
  forEachQuads(batch, mapped.textures[map].map().texels(), [&](int first, const TexelQuads& quads) HWY_ATTR {
    const Texels texels = linearTexels(quads, asStored, factor);
    const Mask shown = holdsMaterial(batch, tag, first);
    scaleWhere(shown, texels.colour.x, colour[0], first);
    scaleWhere(shown, texels.colour.y, colour[1], first);
    scaleWhere(shown, texels.colour.z, colour[2], first);
    if (alpha) scaleWhere(shown, texels.alpha, *alpha, first);
  });
}

/// Tilts normals along the directions in which u and v grow, which follow from their change across the screen.
HWY_INLINE Triples tiltedNormals(const BatchJob& job, const TextureMapping& mapping, const Triples& tilt, int first) {
  const Batch& batch = job.batch;
  const Triples normal = normalized(loadTriples(batch.normal.data(), first));
  const Triples plane = loadTriples(batch.depthPlane.data(), first);
  Triples alongX{all(1), all(0), plane.x}, alongY{all(0), all(1), plane.y};
  if (!job.look.space.orthographic) {
    const Floats x = load(job.samples.x, first), y = load(job.samples.y, first);
    const Triples perspective = perspectiveAt(batch, first, x, y, false), ray{x, y, all(1)};
    alongX = Triples{all(1), all(0), all(0)} - ray * perspective.x;
    alongY = Triples{all(0), all(1), all(0)} - ray * perspective.y;
  }
  const Triples perX = cross(normal, alongY), perY = cross(alongX, normal);
  const Uvs byX = loadUvs(batch, mapping, true, 1, first), byY = loadUvs(batch, mapping, true, 2, first);
  const Triples tangent = mulAdd(perX, byX.u, perY * byY.u), bitangent = mulAdd(perX, byX.v, perY * byY.v);
  const Floats alongTangent = tilt.x * inverseRoot(dot(tangent, tangent) + all(1e-30F));
  // Green points up the picture, against v.
  const Floats alongBitangent = hn::Neg(tilt.y) * inverseRoot(dot(bitangent, bitangent) + all(1e-30F));
  return mulAdd(tangent, alongTangent, mulAdd(bitangent, alongBitangent, normal * atLeast(tilt.z, 0.05F)));
}

/// For the maps that hold numbers rather than colours.
void applyDataMap(const BatchJob& job, const MappedMaterial& mapped, MappedMaterial::Map map) {
  Batch& batch = job.batch;
  forEachQuads(batch, mapped.textures[map].map().texels(), [&](int first, const TexelQuads& quads) HWY_ATTR {
    const Texels texels = filterAsStored(quads, all(vec3(1)));
    const Mask shown = holdsMaterial(batch, mapped.tag, first);
    if (map == MappedMaterial::kOpacity) {
      scaleWhere(shown, mapped.textures[map].map().hasAlpha() ? texels.alpha : texels.colour.y, batch.special[kAlpha],
                 first);
    } else if (map == MappedMaterial::kMetalRoughness) {
      scaleWhere(shown, texels.colour.y, batch.gloss[kRoughness], first);
      scaleWhere(shown, texels.colour.z, batch.gloss[kMetalness], first);
    } else {
      const float scale = mapped.material->normalScale;
      const Triples tilt = mulAdd(texels.colour, all(2), all(vec3(-1))) * all(vec3(scale, scale, 1));
      const Triples tilted = tiltedNormals(job, *mapped.uses[map], tilt, first);
      storeTriples(choose(shown, tilted, loadTriples(batch.normal.data(), first)), batch.normal.data(), first);
    }
  });
}

/// Calls `locate(mipMap)`, which returns the finest level that it wanted, and again if that brings a finer map. May
/// throw `Postponed`.
template <class Locate>
HWY_INLINE const MipMap& locateIn(const BatchJob& job, MappedMaterial& mapped, MappedMaterial::Map map, Locate locate) {
  mapped.seenInBand = true;
  HeldTexture& texture = mapped.textures[map];
  texture.hold(mapped.uses[map]->texture, mapped.averaging(map));
  while (texture.require(locate(texture.map()), job.look.postponements.get())) continue;
  return texture.map();
}

void applyMapsOf(const BatchJob& job, MappedMaterial& mapped) {
  Batch& batch = job.batch;
  int vectorCount = 0;
  for (int first = 0; first < job.samples.count; first += kLanes) {
    batch.vectors[vectorCount] = first;
    vectorCount += !hn::AllFalse(kFloats, holdsMaterial(batch, mapped.tag, first));
  }
  batch.vectorCount = vectorCount;
  for (int index = 0; index < MappedMaterial::kMapCount; ++index) {
    const auto map = static_cast<MappedMaterial::Map>(index);
    const TextureUse* use = mapped.uses[map];
    if (!use) continue;
    const MipMap& mipMap = locateIn(
        job, mapped, map, [&](const MipMap& levels) HWY_ATTR { return locateTexels(job, mapped.tag, *use, levels); });
    if (mipMap.isBroken() && map != MappedMaterial::kBaseColour) continue;
    if (map == MappedMaterial::kBaseColour) {
      const bool givesAlpha = !mapped.material->opaque() && !mapped.uses[MappedMaterial::kOpacity];
      applyColourMap(batch, mapped, map, mapped.storedFactor, batch.colour.data(),
                     givesAlpha ? &batch.special[kAlpha] : nullptr);
    } else if (map == MappedMaterial::kEmission) {
      applyColourMap(batch, mapped, map, vec3(1), &batch.special[kEmission], nullptr);
    } else {
      applyDataMap(job, mapped, map);
    }
  }
}

void applyMaps(const BatchJob& job) {
  for (float tag = std::numeric_limits<float>::max();;) {
    Floats largest = all(0);
    for (int first = 0; first < job.samples.count; first += kLanes) {
      const Floats tags = load(job.batch.colour[kMapTag], first);
      largest = hn::Max(largest, hn::IfThenElseZero(tags < all(tag), tags));
    }
    tag = hn::GetLane(hn::MaxOfLanes(kFloats, largest));
    if (tag == 0) return;
    applyMapsOf(job, job.faces.mappedMaterials()[static_cast<size_t>(tag) - 1]);
  }
}

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
