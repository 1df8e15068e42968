#include "core/render/plan.hpp"

#include "core/shading/look.hpp"
#include "core/shading/shadows/light_buffer.hpp"

namespace scancast {
namespace {

/// Beyond this many pixels, single ones are too small to need more than 2 x 2 samples.
constexpr int64_t kPosterPixels = 20'000'000;

/// Below the first number of faces, levels of detail spare too little to be worth an exact frame afterwards. Below the
/// second they are worth it only to a user who keeps moving.
constexpr uint64_t kSomeFaces = 50'000, kManyFaces = 2'000'000;

struct FaceCount {
  uint64_t faces = 0;
};

bool hasOcclusion(const View& view) {
  return isLit(view.style) && !(view.samples && view.shadows == false);
}

int gridOf(const View& view, Pass pass) {
  if (view.samples) return *view.samples;
  if (pass == Pass::Quick) return 1;
  return pass == Pass::Smooth || int64_t{view.width} * view.height > kPosterPixels ? 2 : 4;
}

Plan::Shadows shadowsOf(const FrameRequest& request) {
  const View& view = request.view;
  // Each position of a section plane needs a light buffer of its own, which is too slow while the user drags it.
  if (!isLit(view.style) || !view.shadows.value_or(request.pass != Pass::Quick || !view.section)) {
    return Plan::Shadows::None;
  }
  const bool polygons = view.shadowMethod == ShadowMethod::Auto
                            ? faceCountOf(*request.scene) <= kFewFaces && !hasCutOuts(*request.scene)
                            : view.shadowMethod == ShadowMethod::Polygons;
  return polygons ? Plan::Shadows::Polygons : Plan::Shadows::LightBuffer;
}

}  // namespace

Plan::Plan(const FrameRequest& request)
    : grid(gridOf(request.view, request.pass)),
      shadows(shadowsOf(request)),
      occlusion(request.pass == Pass::Final && hasOcclusion(request.view)),
      ghosts(request.hidden && request.view.ghost) {
  const View& view = request.view;
  // Masks know the edges of faces only: not those of shadow polygons, nor which faces are neighbours.
  aBuffer = grid > 1 && view.antialiasing == Antialiasing::ABuffer && usesSBuffer(view) &&
            shadows != Shadows::Polygons && !hasOutlines(view.style) && !ghosts;
  if (aBuffer) grid = 1;
  // A coarser level of a face would lie in the shadow polygon of its exact self.
  if (request.streamed && nextPass(*request.scene, view, request.pass) && shadows != Shadows::Polygons) detail = 1;
}

uint64_t faceCountOf(const Group& group) {
  const auto count = [&] {
    FaceCount sum;
    for (const Instance& instance : group.instances()) sum.faces += instance.mesh->faceCount;
    return sum;
  };
  return group.derived().get<FaceCount>(count).faces;
}

uint64_t faceCountOf(const Scene& scene) {
  uint64_t count = 0;
  for (const Layer& layer : scene.layers()) count += faceCountOf(*layer.group);
  return count;
}

Pass firstPass(const Scene& scene, const View& view, bool moving) {
  return moving || !view.samples || hasOcclusion(view) || faceCountOf(scene) > kManyFaces ? Pass::Quick : Pass::Final;
}

std::optional<Pass> nextPass(const Scene& scene, const View& view, Pass pass) {
  if (pass == Pass::Final) return std::nullopt;
  if (!view.samples) return pass == Pass::Quick ? Pass::Smooth : Pass::Final;
  const bool coarse = usesSBuffer(view) && faceCountOf(scene) > kSomeFaces;
  return hasOcclusion(view) || coarse ? std::optional(Pass::Final) : std::nullopt;
}

}  // namespace scancast
