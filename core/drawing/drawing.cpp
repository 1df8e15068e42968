#include "core/drawing/drawing.hpp"

#include "core/drawing/hatching.hpp"
#include "core/drawing/svg.hpp"
#include "core/shading/lighting/lighting.hpp"

namespace scancast {
namespace {

constexpr uint64_t kMostDrawingSteps = 1500000000;  // A step is about ten nanoseconds.
constexpr double kHatchSpacing = 3;

Sheet drawSheet(const Sweep& sweep, const View& view, DrawingKind kind, Budget& steps) {
  const int coplanarSteps = sweep.camera.coplanarSteps();
  const SectionCut cut = cutSection(sweep, steps);
  Occluders exposed = findExposedFaces(sweep, cut.caps, steps);
  const Facets facets = separate(withoutHidden(exposed), coplanarSteps, steps);
  const VisibleEdges visible = findVisibleEdges(facets, coplanarSteps, steps);
  const Visibility visibility{sweep, exposed, facets, visible};

  Sheet sheet{view.width, view.height, view.background.value_or(0xFFFFFF)};
  sheet.hatching = hatch(cut.caps, kHatchSpacing, steps);
  if (kind == DrawingKind::Faces) sheet.fills = fillFaces(visibility, sunDirection(*sweep.scene, view), steps);
  sheet.lines =
      traceLines(visibility, cut.sheets, kind == DrawingKind::Faces ? LineKind::Outline : LineKind::Crease, steps);
  for (const Layer& layer : sweep.scene->layers()) {
    for (const uint32_t cloud : layer.group->clouds()) sheet.pointsLeftOut |= layer.shows(cloud);
  }
  return sheet;
}

}  // namespace

bool writeDrawing(const std::shared_ptr<const Scene>& scene, const View& view, DrawingKind kind, const ByteSink& sink,
                  const std::atomic<bool>* cancelled) {
  const Sweep sweep{.scene = scene,
                    .camera = Camera(view.pose, view.width, view.height, scene->bounds()),
                    .section = view.section,
                    .transparency = Transparency::None};
  Budget steps("cross", kMostDrawingSteps, "steps", cancelled);
  std::optional<Sheet> sheet;
  try {
    sheet = drawSheet(sweep, view, kind, steps);
  } catch (const Error& error) {
    if (error.code() == "cancelled") return false;
    if (error.code() != "engine_limit") throw;
    throw Error("drawing_too_large",
                "this view shows too many faces, or faces that cross too often, for a vector drawing; look at a "
                "smaller part, hide objects, or save the hidden-line style as a picture");
  }
  return writeSvg(*sheet, sink, cancelled);
}

}  // namespace scancast
