#include <fmt/core.h>

#include "core/error.hpp"
#include "core/render/frame_state.hpp"
#include "core/render/selection.hpp"
#include "core/scene/queries/caps.hpp"
#include "core/shading/lighting/occlusion.hpp"
#include "core/shading/lines/selection_outline.hpp"
#include "core/shading/points/eye_dome.hpp"
#include "core/shading/textures/textures.hpp"

namespace scancast {
namespace {

uint64_t nextSerial() {
  static std::atomic<uint64_t> last = 0;
  countTexturedFrame();
  return ++last;
}

std::shared_ptr<const Scene> withAvatars(const std::shared_ptr<const Scene>& scene, const FrameRequest& request) {
  if (!request.avatars) return scene;
  const Scene all = scene->withGroup(request.avatars);
  return std::make_shared<const Scene>(request.ownAvatar ? all.without(*request.ownAvatar) : all);
}

std::shared_ptr<const Scene> withoutHidden(const std::shared_ptr<const Scene>& scene, const FrameRequest& request) {
  return request.hidden ? std::make_shared<const Scene>(scene->masked(request.hidden)) : scene;
}

/// A sweep of opaque faces that is otherwise like the picture's own.
Sweep opaqueSweep(const Sweep& like, std::shared_ptr<const Scene> scene, const Camera& camera,
                  Transparency transparency, float detail) {
  return {.scene = std::move(scene),
          .camera = camera,
          .section = like.section,
          .transparency = transparency,
          .detail = detail,
          .pointSize = like.pointSize};
}

Transparency transparencyOf(Style style) {
  if (style == Style::XRay) return Transparency::All;
  return style == Style::HiddenLine ? Transparency::None : Transparency::ByMaterial;
}

Look lookOf(const FrameRequest& request, const Plan& plan, const Scene& shown, const Camera& camera) {
  Look look(shown, request.view, camera);
  look.allowsFlatShading = plan.detail > 0 && !plan.antialiased();
  look.selected = request.selected;
  std::ranges::sort(look.selected);
  if (request.view.ghost) look.ghosts = request.hidden;
  if (request.postpones) look.postponements = std::make_shared<Postponements>();
  return look;
}

Rect united(const Rect& a, const Rect& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {std::min(a.left, b.left), std::min(a.top, b.top), std::max(a.right, b.right), std::max(a.bottom, b.bottom)};
}

/// The pixels that a box's shadow can fall on: those of boxes along its way to the end of the scene.
Rect shadowCover(const Frame& frame, const Box& box) {
  constexpr int kMostSteps = 64;
  const double blur = LightBuffer::blur(*frame.request.scene);
  const Box scene{frame.shown->bounds().low - blur, frame.shown->bounds().high + blur};
  const dvec3 way = -frame.sun();
  double length = glm::distance(box.centre(), scene.centre()) + scene.diagonal() + box.diagonal();
  for (int axis = 0; axis < 3; ++axis) {
    if (way[axis] > 0) length = std::min(length, (scene.high[axis] - box.low[axis]) / way[axis]);
    if (way[axis] < 0) length = std::min(length, (scene.low[axis] - box.high[axis]) / way[axis]);
  }
  Rect cover;
  for (int step = 0; step < kMostSteps; ++step) {
    const dvec3 from = way * (length * step / kMostSteps), to = way * (length * (step + 1) / kMostSteps);
    const Box part{glm::max(box.low + glm::min(from, to) - blur, scene.low),
                   glm::min(box.high + glm::max(from, to) + blur, scene.high)};
    if (glm::all(glm::lessThanEqual(part.low, part.high))) cover = united(cover, frame.camera.cover(part));
  }
  return cover;
}

Rect widened(const Rect& rect, int margin) {
  return rect.empty() ? rect : Rect{rect.left - margin, rect.top - margin, rect.right + margin, rect.bottom + margin};
}

}  // namespace

Frame::Frame(FrameRequest given, const std::shared_ptr<const Scene>& capped)
    : serial(nextSerial()),
      request(std::move(given)),
      plan(request),
      visible(withoutHidden(request.scene, request)),
      whole(withAvatars(capped, request)),
      shown(withoutHidden(whole, request)),
      camera(request.view.pose, request.view.width, request.view.height, shown->bounds()),
      sweep{.scene = shown,
            .camera = {request.view.pose, camera.width() * plan.grid, camera.height() * plan.grid, shown->bounds()},
            .section = request.view.section,
            .transparency = transparencyOf(request.view.style),
            .backFaces = request.view.style == Style::XRay,
            .detail = plan.detail,
            .coverageMasks = plan.aBuffer,
            .representatives = !plan.aBuffer && plan.shadows != Plan::Shadows::Polygons && !plan.ghosts,
            .pointSize = static_cast<float>(request.view.pointSize)},
      depthSweep(opaqueSweep(sweep, shown, camera, Transparency::None, 0)),
      occlusionSweep(opaqueSweep(sweep, shown, AmbientOcclusion::coarseCamera(request.view, shown->bounds()),
                                 Transparency::Skip, 0)),
      ghostSweep(opaqueSweep(sweep, whole, sweep.camera, Transparency::Skip, plan.detail)),
      eyeDomeSweep(opaqueSweep(sweep, shown, camera, Transparency::Skip, plan.detail)),
      look(lookOf(request, plan, *shown, camera)),
      light({request.scene, request.hidden, request.view, request.userPose.value_or(request.view.pose),
             request.pass == Pass::Final, request.streamed, plan.shadows == Plan::Shadows::LightBuffer},
            look, camera) {}

std::shared_ptr<const Frame> Frame::completed(const std::shared_ptr<const Frame>& frame) {
  const FrameRequest& request = frame->request;
  if (!request.view.section || request.view.caps == Caps::None) return frame;
  return frame->sweep.derived.get<std::shared_ptr<const Frame>>(
      [&] { return std::make_shared<const Frame>(request, withCaps(request.scene, *request.view.section)); });
}

const Sweep& Frame::selectionSweep() const {
  return sweep.derived.get<Sweep>([this] {
    Sweep alone = opaqueSweep(sweep, selectionOf(request), camera, Transparency::None, plan.detail);
    alone.backFaces = true;
    return alone;
  });
}

const ShadowCasters& Frame::shadowCasters() const {
  return sweep.derived.get<ShadowCasters>([this] {
    if (faceCountOf(*request.scene) > ShadowCasters::kMostFaces) {
      throw Error("too_many_faces",
                  fmt::format("shadow polygons are for scenes of at most {} faces; use a light buffer",
                              ShadowCasters::kMostFaces));
    }
    return ShadowCasters(*visible, sun(), request.view.section);
  });
}

std::span<const CutSegment> Frame::cut() const {
  if (!sweep.section) return {};
  return sweep.derived.get<std::vector<CutSegment>>([this] { return findCut(*visible, *sweep.section, camera); });
}

std::shared_ptr<const Frame> makeFrame(FrameRequest request) {
  const std::shared_ptr<const Scene> scene = request.scene;
  return std::make_shared<const Frame>(std::move(request), scene);
}

Rect affectedPixels(const Frame& frame, const Box& changed, bool castsShadows) {
  const View& view = frame.request.view;
  const Rect picture{0, 0, view.width, view.height};
  // Outlines reach a pixel further, and adaptive shading as far again.
  int margin = frame.plan.occlusion ? AmbientOcclusion::reachInPixels(view) + 1 : 2;
  if (view.section) margin += static_cast<int>(CutLines::radius(view.height));
  if (!frame.request.selected.empty()) margin += SelectionOutline::radius(view.height);
  if (frame.look.clouds.hasScans()) margin += EyeDome::radius(view.height);
  Rect pixels = widened(frame.camera.cover(changed), margin);
  if (castsShadows && frame.plan.shadows != Plan::Shadows::None && !changed.empty()) {
    // In a small model, the change may have made `auto` choose the other kind of shadows.
    const Group& model = *frame.request.scene->layers()[0].group;
    if (view.shadowMethod == ShadowMethod::Auto && faceCountOf(model) <= kFewFaces) return picture;
    pixels = united(pixels, widened(shadowCover(frame, changed), 3));
  }
  return pixels.intersection(picture);
}

}  // namespace scancast
