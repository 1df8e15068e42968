#include <fmt/core.h>

#include "core/visibility/common/polygon_table.hpp"
#include "core/visibility/common/scanline_engine.hpp"
#include "tests/bench/engines/experiments.hpp"
#include "tests/bench/papers/ratio_plot.hpp"
#include "tests/core/engines/hard_scenes.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

/// The S-buffer that the paper measured against: each polygon on each of its scanlines, one sample at a time. The
/// engine sbuffer draws 16 scanlines at once and skips hidden clusters.
class PlainSBuffer final : public ScanlineEngine {
  const Handover& start(const Sweep& sweep, const Rect& range) override {
    const Handover& handover = sweep.derived.get<Handover>([&] { return Handover(sweep); });
    const auto project = [&] {
      return PolygonTable(projectSweep(sweep, handover, {.engine = "plain", .convex = true}));
    };
    active_.start(sweep.derived.get<PolygonTable>(project), range);
    return handover;
  }
  void drawScanline(Scanline& line) override { active_.paintWhereNearer(line); }

  ActivePolygonList active_;
};

/// The paper's scene (5.1): a cube is halved at random along x, y and z in turn, and each box holds one solid.
void fillBoxes(const Box& box, int level, const MeshData& solid, models::Dice& dice, ModelData& model) {
  if (level == 8) {
    MeshData mesh = solid;
    for (dvec3& position : mesh.positions) position = box.centre() + position * box.size() / 2.0;
    return addObject(model, std::move(mesh));
  }
  const int axis = level % 3;
  Box lower = box, upper = box;
  lower.high[axis] = upper.low[axis] = box.low[axis] + box.size()[axis] * dice.between(0.3, 0.7);
  fillBoxes(lower, level + 1, solid, dice, model);
  fillBoxes(upper, level + 1, solid, dice, model);
}

/// The paper's seconds for flat-shaded solids.
struct PaperTimes {
  double cp3, sbuffer, scan;
};
constexpr PaperTimes kPaperTimes[] = {
    {0.49, 1.16, 2.87}, {0.77, 1.83, 11.44}, {1.41, 4.21, 54.31}, {3.65, 12.6, 329.15}};

}  // namespace

void timeConvexSolids(const std::string& plotPath) {
  fmt::print(
      "| faces of a solid | cp3 | plain S-buffer | scan | sbuffer | cp3 / plain | paper | cp3 / scan | paper | cp3 / "
      "sbuffer |\n");
  fmt::print("| ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n");
  const std::vector<Curve> curves{{"Scancast", "#c2410c"}, {"the paper", "#1d4ed8"}};
  Panel panels[] = {{"against the plain S-buffer", curves}, {"against Scan", curves}};
  for (int splits = 0; splits < 4; ++splits) {
    ModelData model;
    model.materials.emplace_back().twoSided = false;  // So that no engine draws back faces.
    models::Dice dice(1);
    const MeshData solid = icosphereMesh(splits);
    fillBoxes({dvec3(-1), dvec3(1)}, 0, solid, dice, model);
    const Sweep sweep = sweepOf(std::move(model), {.eye = {1.3, 1.0, 2.8}}, 1280, 720);
    const double cp3 = timeEngine(makeEngine(EngineKind::Cp3), sweep).later;
    const double plain = timeEngine(std::make_unique<PlainSBuffer>(), sweep).later;
    const double scan = timeEngine(makeEngine(EngineKind::Scan), sweep).later;
    const double sbuffer = timeEngine(makeEngine(EngineKind::SBuffer), sweep).later;
    const PaperTimes& paper = kPaperTimes[splits];
    const auto faces = static_cast<int>(solid.faceCount());
    fmt::print("| {} | {:.1f} | {:.1f} | {:.1f} | {:.1f} | {:.2f} | {:.2f} | {:.3f} | {:.3f} | {:.1f} |\n", faces, cp3,
               plain, scan, sbuffer, cp3 / plain, paper.cp3 / paper.sbuffer, cp3 / scan, paper.cp3 / paper.scan,
               cp3 / sbuffer);
    panels[0].curves[0].ratios.emplace_back(faces, cp3 / plain);
    panels[0].curves[1].ratios.emplace_back(faces, paper.cp3 / paper.sbuffer);
    panels[1].curves[0].ratios.emplace_back(faces, cp3 / scan);
    panels[1].curves[1].ratios.emplace_back(faces, paper.cp3 / paper.scan);
  }
  if (!plotPath.empty())
    plotRatios(panels, {"CP3's time / the other's", "faces of each solid", {20, 80, 320, 1280}, true}, plotPath);
}

}  // namespace scancast
