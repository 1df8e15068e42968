#include <fmt/core.h>

#include <ctime>
#include <stdexcept>

#include "core/visibility/sbuffer/critical_points.hpp"
#include "core/visibility/sbuffer/sbuffer.hpp"
#include "tests/bench/papers/experiments.hpp"
#include "tests/bench/papers/opengl_polygons.hpp"
#include "tests/bench/papers/ratio_plot.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

constexpr int kSide = 1024, kPolygons = 1000;

enum class Shape : uint8_t { Convex, Lobed, Star };

/// The paper's seconds for the S-buffer and for OpenGL, at 100, 200, ... 1,000 vertices.
struct Workstation {
  double sbuffer[10], openGl[10];
};

struct Family {
  Shape shape;
  const char* name;
  Workstation indy, indigo;
};

constexpr Family kFamilies[] = {
    {Shape::Convex,
     "convex",
     {{16.55, 17.03, 17.90, 18.43, 18.77, 18.01, 18.43, 19.06, 18.77, 20.58},
      {16.34, 27.47, 36.17, 45.90, 52.76, 59.05, 66.23, 73.83, 81.16, 89.03}},
     {{4.62, 5.10, 5.38, 6.03, 5.95, 5.65, 5.87, 6.29, 6.04, 6.46},
      {0.58, 0.99, 1.36, 1.77, 2.15, 2.48, 2.87, 3.25, 3.64, 4.04}}},
    {Shape::Lobed,
     "1-5 critical points",
     {{17.37, 18.17, 18.11, 18.68, 19.37, 19.46, 19.24, 20.18, 19.68, 20.34},
      {15.17, 26.61, 37.54, 48.35, 57.71, 69.57, 77.83, 89.24, 94.01, 108.21}},
     {{5.06, 5.70, 5.71, 5.97, 6.29, 6.24, 6.40, 6.64, 6.58, 6.59},
      {5.92, 11.71, 18.72, 23.85, 29.82, 36.70, 42.19, 48.29, 54.45, 61.18}}},
    {Shape::Star,
     "n/2 critical points",
     {{73.98, 133.77, 182.91, 266.24, 339.97, 414.95, 549.43, 655.13, 785.77, 914.32},
      {40.75, 68.15, 84.74, 109.17, 126.29, 156.72, 176.41, 208.86, 224.91, 243.29}},
     {{25.25, 50.97, 75.93, 117.47, 155.55, 190.49, 239.24, 284.88, 322.89, 363.02},
      {7.95, 17.89, 29.99, 44.55, 82.89, 78.60, 105.15, 129.87, 150.27, 196.81}}},
};

/// 100 to 200 pixels across, tilted, anywhere in the picture and at any depth.
std::vector<Outline> makePolygons(Shape shape, int vertices) {
  models::Dice dice(1);
  std::vector<Outline> polygons(kPolygons);
  for (Outline& polygon : polygons) {
    const dvec3 centre = dvec3(kSide / 2, kSide / 2, 0) + dice.point(kSide / 2.0 - 100), tilt = dice.point(0.5);
    const double radius = dice.between(50, 100), phase = dice.between(0, 7);
    const int lobes = 2 + dice.below(4);
    for (int corner = 0; corner < vertices; ++corner) {
      const double angle = phase + 2 * std::numbers::pi * corner / vertices;
      double reach = radius;
      if (shape == Shape::Lobed) reach *= 0.75 + 0.25 * std::cos(lobes * angle + phase);
      if (shape == Shape::Star && corner % 2 == 1) reach /= 2;
      const dvec2 offset = dvec2(std::cos(angle), std::sin(angle)) * reach;
      polygon.push_back(centre + dvec3(offset, glm::dot(offset, dvec2(tilt))));
    }
  }
  return polygons;
}

double meanCriticalPoints(const std::vector<Outline>& polygons) {
  std::vector<CriticalPoint> found;
  double sum = 0;
  for (const Outline& polygon : polygons) {
    findCriticalPoints(polygon.data(), std::array{static_cast<uint32_t>(polygon.size())}, found);
    sum += found.size();
  }
  return sum / polygons.size();
}

/// The least of up to five runs, as long as they take under a second together.
template <class Run>
double cpuMilliseconds(Run run) {
  double least = INFINITY, total = 0;
  for (int round = 0; round < 5 && total < 1000; ++round) {
    const std::clock_t start = std::clock();
    run();
    const double taken = 1000.0 * (std::clock() - start) / CLOCKS_PER_SEC;
    least = std::min(least, taken);
    total += taken;
  }
  return least;
}

/// Draws what `OpenGlPolygons` does, into `pixels`.
double timeSBuffer(const std::vector<Outline>& polygons, std::vector<uint32_t>& pixels) {
  std::vector<MeshData> meshes;
  meshes.reserve(polygons.size());
  for (const Outline& polygon : polygons) meshes.push_back(models::polygon({polygon}));
  const std::shared_ptr<const Scene> scene = models::sceneOf(std::move(meshes));
  std::vector<uint32_t> colors(1);  // By cluster.
  forEachFace(*scene, [&](SurfaceId surface, const Face& face) {
    colors.resize((surface >> kClusterFaceBits) + 1);
    colors.back() = face.object() + 1;
  });
  const Pose pose{.eye = {kSide / 2, kSide / 2, kSide}, .target = {kSide / 2, kSide / 2, 0}, .ortho = kSide};
  SBuffer engine;
  Band band;
  return cpuMilliseconds([&] {
    const Sweep sweep{.scene = scene, .camera = Camera(pose, kSide, kSide, scene->bounds())};
    engine.begin(sweep, {0, 0, kSide, kSide});
    for (int top = 0; top < kSide; top += kBandRows) {
      band.reset(0, top, kSide);
      engine.draw(band);
      for (int row = 0; row < kBandRows; ++row) {
        uint32_t* const out = &pixels[(top + row) * kSide];
        for (int x = 0; x < kSide; ++x) out[x] = colors[band.columns[x].surface[row] >> kClusterFaceBits];
      }
    }
  });
}

void requireSamePicture(const std::vector<uint32_t>& ours, const std::vector<uint32_t>& theirs) {
  size_t differing = 0;
  for (size_t pixel = 0; pixel < ours.size(); ++pixel) differing += ours[pixel] != (theirs[pixel] & 0xFFFFFF);
  if (differing > ours.size() / 50) throw std::runtime_error(fmt::format("{} pixels differ from OpenGL's", differing));
}

Panel timeFamily(const Family& family, const std::vector<int>& vertexCounts, OpenGlPolygons& openGl) {
  Panel panel{family.name,
              {{"Scancast / llvmpipe", "#c2410c"}, {"paper, Indy", "#2563eb"}, {"paper, Indigo2", "#0f766e"}}};
  std::vector<uint32_t> pixels(kSide * kSide);
  for (const int vertices : vertexCounts) {
    const std::vector<Outline> polygons = makePolygons(family.shape, vertices);
    const double ours = timeSBuffer(polygons, pixels);
    const double tessellating = cpuMilliseconds([&] { openGl.tessellate(polygons, family.shape == Shape::Convex); });
    const double drawing = cpuMilliseconds([&] { openGl.draw(); });
    requireSamePicture(pixels, openGl.pixels());
    const int row = vertices / 100 - 1;
    const double ratios[] = {ours / (tessellating + drawing), family.indy.sbuffer[row] / family.indy.openGl[row],
                             family.indigo.sbuffer[row] / family.indigo.openGl[row]};
    for (int curve = 0; curve < 3; ++curve) panel.curves[curve].ratios.emplace_back(vertices, ratios[curve]);
    fmt::print("| {} | {} | {:.1f} | {:.1f} | {:.0f} + {:.0f} | **{:.3f}** | {:.2f} | {:.2f} |\n", family.name,
               vertices, meanCriticalPoints(polygons), ours, tessellating, drawing, ratios[0], ratios[1], ratios[2]);
  }
  return panel;
}

}  // namespace

void timeLargePolygons(const std::vector<int>& vertexCounts, const std::string& plotPath) {
  if (std::ranges::any_of(vertexCounts, [](int count) { return count < 100 || count > 1000 || count % 100 != 0; })) {
    throw std::runtime_error("the paper has 100, 200, ... 1000 vertices");
  }
  OpenGlPolygons openGl(kSide);
  fmt::print(
      "| polygons | vertices | critical points | S-buffer, ms | OpenGL: tessellate + draw, ms | ratio | paper, Indy | "
      "paper, Indigo2 |\n| --- | --: | --: | --: | --: | --: | --: | --: |\n");
  std::vector<Panel> panels;
  for (const Family& family : kFamilies) panels.push_back(timeFamily(family, vertexCounts, openGl));
  const PlotAxes axes{"S-buffer time / OpenGL time", "vertices of each polygon", {100, 500, 1000}};
  if (!plotPath.empty()) plotRatios(panels, axes, plotPath);
}

}  // namespace scancast
