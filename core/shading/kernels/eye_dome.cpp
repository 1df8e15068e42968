#include "core/shading/points/eye_dome.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shading/kernels/eye_dome.cpp"
#include <hwy/foreach_target.h>

#include "core/shading/kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE {

void darkenByEyeDome(const EyeDome::Window& window, const PixelBlock& block, Colours& colours) {
  using namespace shading;
  constexpr float kStrength = 0.07F, kSteepest = 12;
  const int radius = window.radius, last = static_cast<int>(window.columns.size()) - 1;
  for (int index = 0; index < block.width; ++index) {
    const int column = block.left - window.left + index;
    const EyeDome::Rows& middle = window.columns[column];
    for (int lane = 0; lane < kBandRows; lane += kLanes) {
      const Words surfaces = hn::Load(kWords, middle.surface + lane);
      Mask isPoint = hn::FirstN(kFloats, 0);
      for (const auto& [first, count] : window.scans) {
        isPoint = hn::Or(isPoint, hn::RebindMask(kFloats, surfaces - allWords(first) < allWords(count)));
      }
      if (hn::AllFalse(kFloats, isPoint)) continue;
      const Floats own = hn::Load(kFloats, middle.nearness + kBandRows + lane);
      const Floats scale = all(window.slopeScale) * (window.orthographic ? all(1) : inverse(own));
      Floats slopes = all(0);
      for (const int beside : {std::max(column - radius, 0), column, std::min(column + radius, last)}) {
        for (const int down : {-radius, 0, radius}) {
          const Floats other = hn::LoadU(kFloats, window.columns[beside].nearness + kBandRows + lane + down);
          slopes = slopes + within((other - own) * scale, 0, kSteepest);
        }
      }
      const Floats shade = hn::IfThenElse(isPoint, inverse(hn::MulAdd(slopes, all(kStrength), all(1))), all(1));
      storeColours(loadColours(colours, index * kBandRows + lane) * shade, colours, index * kBandRows + lane);
    }
  }
}

}  // namespace scancast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scancast {

HWY_EXPORT(darkenByEyeDome);

void EyeDome::begin(const Look& look, const Camera& camera, int left, int width) {
  height_ = camera.height();
  window_.columns.assign(width, {});
  window_.left = left;
  window_.radius = radius(height_);
  window_.orthographic = camera.orthographic();
  const double depthRange = camera.orthographic() ? camera.depth(0) - camera.depth(1) : 1;
  window_.slopeScale = static_cast<float>(depthRange / (camera.sampleSize() * window_.radius));
  auto& scans = window_.scans;
  scans.clear();
  for (const ViewedCloud& cloud : look.clouds.all()) {
    if (cloud.isCrowd()) continue;
    if (scans.empty() || scans.back().first + scans.back().second != cloud.first) scans.emplace_back(cloud.first, 0);
    scans.back().second += cloud.end - cloud.first;
  }
}

void EyeDome::add(const Band* band) {
  static constexpr Column kEmpty{};
  const int rows = band ? std::clamp(height_ - band->top, 0, kBandRows) : kBandRows;
  for (size_t index = 0; index < window_.columns.size(); ++index) {
    Rows& kept = window_.columns[index];
    const Column& added = band ? band->columns[index] : kEmpty;
    std::memcpy(kept.nearness, kept.nearness + kBandRows, sizeof added.nearness);
    std::memcpy(kept.nearness + kBandRows, kept.nearness + 2 * kBandRows, sizeof added.nearness);
    std::memcpy(kept.nearness + 2 * kBandRows, added.nearness, sizeof added.nearness);
    if (rows < kBandRows) std::fill(kept.nearness + 2 * kBandRows + rows, std::end(kept.nearness), 0.0F);
    std::memcpy(kept.surface, kept.surface + kBandRows, sizeof added.surface);
    std::memcpy(kept.surface + kBandRows, added.surface, sizeof added.surface);
  }
}

void EyeDome::draw(const PixelBlock& block, Colours& colours) const {
  HWY_DYNAMIC_DISPATCH(darkenByEyeDome)(window_, block, colours);
}

}  // namespace scancast
#endif
