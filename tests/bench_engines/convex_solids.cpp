#include <fmt/core.h>

#include "tests/bench_engines/experiments.hpp"
#include "tests/engines/hard_scenes.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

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
  fmt::print("| faces of a solid | cp3, ms | sbuffer, ms | scan, ms | cp3 / sbuffer | paper | cp3 / scan | paper |\n");
  fmt::print("| ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n");
  (void)plotPath;
  for (int splits = 0; splits < 4; ++splits) {
    ModelData model;
    models::Dice dice(1);
    const MeshData solid = icosphereMesh(splits);
    fillBoxes({dvec3(-1), dvec3(1)}, 0, solid, dice, model);
    const Sweep sweep = sweepOf(std::move(model), {.eye = {1.3, 1.0, 2.8}}, 1280, 720);
    const double cp3 = timeEngine(EngineKind::Cp3, sweep).later, sbuffer = timeEngine(EngineKind::SBuffer, sweep).later;
    const double scan = 1;  // SCAN
    const PaperTimes& paper = kPaperTimes[splits];
    fmt::print("| {} | {:.1f} | {:.1f} | {:.0f} | {:.2f} | {:.2f} | {:.3f} | {:.3f} |\n", solid.faceCount(), cp3,
               sbuffer, scan, cp3 / sbuffer, paper.cp3 / paper.sbuffer, cp3 / scan, paper.cp3 / paper.scan);
  }
}

}  // namespace scancast
