// Ray casting: the lecture "Hidden Surface Algorithms", section 5. A reference: one ray through each sample, in world
// space, with no coherence. The scene's trees of boxes spare it most polygons.
#include "core/scene/queries/ray_cast.hpp"
#include "core/visibility/common/budget.hpp"
#include "core/visibility/common/scanline_engine.hpp"
#include "core/visibility/engines.hpp"

namespace scancast {
namespace {

class RayCastEngine final : public ScanlineEngine {
  const Handover& start(const Sweep& sweep, const Rect& /*range*/) override {
    const Camera& camera = sweep.camera;
    Budget("raycast", 1U << 25, "samples in a picture").spend(uint64_t{1} * camera.width() * camera.height());
    sweep_ = &sweep;
    query_ = {.from = camera.nearDepth(),
              .section = sweep.section,
              .opaqueOnly = sweep.transparency != Transparency::None,
              .backFaces = sweep.backFaces,
              .pointSize = 0};
    const Handover& handover = sweep.derived.get<Handover>([&] { return Handover(sweep); });
    takesAny_ = false;
    handover.forEachTaken([this](uint32_t, uint32_t) { takesAny_ = true; });
    return handover;
  }

  void drawScanline(Scanline& line) override {
    if (!takesAny_) return;
    for (int x = line.left(); x < line.right(); ++x) {
      query_.ray = sweep_->camera.ray(sampleX(x), line.y());
      if (const std::optional<Hit> hit = castRay(*sweep_->scene, query_)) {
        line.set(x, Scanline::stored(sweep_->camera.nearness(hit->distance)), hit->surface);
      }
    }
    rays_ += line.right() - line.left();
  }

  const Sweep* sweep_ = nullptr;
  RayQuery query_{};
  bool takesAny_ = false;
  uint64_t& rays_ = counter("rays");
};

}  // namespace

std::unique_ptr<Engine> makeRayCastEngine() {
  return std::make_unique<RayCastEngine>();
}

}  // namespace scancast
