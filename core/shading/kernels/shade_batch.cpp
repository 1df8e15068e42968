#include "core/shading/batch.hpp"
#include "core/shading/textures/textures.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shading/kernels/shade_batch.cpp"
#include <hwy/foreach_target.h>

#include "core/shading/kernels/flat_shading-inl.hpp"
#include "core/shading/patches/patches-inl.hpp"
#include "core/shading/textures/maps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {

using shading::paintEvenBlock;
using shading::paintPatches;

void shadeBatch(const BatchJob& job) {
  Batch& batch = job.batch;
  batch.shadingCalls += job.samples.count;
  shading::findVisits(job);

  if (isLit(job.look.style) && shading::suitsFlatShading(job)) {
    shading::shadeFlat(job);
  } else if (batch.features & kSolid) {
    shading::spreadFaces(job);
    if (batch.features & kMapped) shading::applyMaps(job);
    if (isLit(job.look.style)) {
      shading::light(job);
    } else {
      shading::leaveUnlit(job);
    }
  }
  if (batch.features & kSky) shading::paintSky(job);
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(shadeBatch);
HWY_EXPORT(paintPatches);
HWY_EXPORT(paintEvenBlock);

void shadeBatch(const BatchJob& job) {
  HWY_DYNAMIC_DISPATCH(shadeBatch)(job);
}

bool paintPatches(const BatchJob& job, const PixelBlock& block, const Column* columns, uint32_t* pixels,
                  size_t stride) {
  return HWY_DYNAMIC_DISPATCH(paintPatches)(job, block, columns, pixels, stride);
}

bool paintEvenBlock(const BatchJob& job, const PixelBlock& block, SurfaceId surface, uint32_t* pixels, size_t stride) {
  return HWY_DYNAMIC_DISPATCH(paintEvenBlock)(job, block, surface, pixels, stride);
}

}  // namespace scancast
#endif
