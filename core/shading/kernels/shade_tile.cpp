#include "core/shading/textures/textures.hpp"
#include "core/shading/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shading/kernels/shade_tile.cpp"
#include <hwy/foreach_target.h>

#include "core/shading/lighting/light-inl.hpp"
#include "core/shading/patches/patches-inl.hpp"
#include "core/shading/textures/maps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {

using shading::paintEvenBlock;
using shading::paintPatches;

void shadeTile(const TileJob& job) {
  Tile& tile = job.tile;
  tile.shadingCalls += job.samples.count;
  shading::findVisits(job);

  if (tile.features & kSolid) {
    shading::spreadFaces(job);
    if (tile.features & kMapped) shading::applyMaps(job);
    isLit(job.look.style) ? shading::light(job) : shading::leaveUnlit(job);
  }
  if (tile.features & kSky) shading::paintSky(job);
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(shadeTile);
HWY_EXPORT(paintPatches);
HWY_EXPORT(paintEvenBlock);

void shadeTile(const TileJob& job) {
  HWY_DYNAMIC_DISPATCH(shadeTile)(job);
}

bool paintPatches(const TileJob& job, const PixelBlock& block, const Column* columns, uint32_t* pixels, size_t stride) {
  return HWY_DYNAMIC_DISPATCH(paintPatches)(job, block, columns, pixels, stride);
}

bool paintEvenBlock(const TileJob& job, const PixelBlock& block, SurfaceId surface, uint32_t* pixels, size_t stride) {
  return HWY_DYNAMIC_DISPATCH(paintEvenBlock)(job, block, surface, pixels, stride);
}

}  // namespace scancast
#endif
