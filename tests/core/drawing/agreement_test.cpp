#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/import/import.hpp"
#include "core/render/frame.hpp"
#include "core/scene/queries/ray_cast.hpp"
#include "tests/core/drawing/drawn.hpp"
#include "tests/support/models.hpp"

namespace scancast {
namespace {

using Pixels = std::set<std::pair<int, int>>;

class InkFinder final : public RowSink {
 public:
  Pixels inked;

  void write(const Rows& rows) override {
    for (int row = 0; row < rows.count; ++row, ++y_) {
      for (int x = 0; x < rows.width; ++x) {
        if (rows.pixels[row * rows.stride + 4 * x + 1] < 190) inked.emplace(x, y_);
      }
    }
  }

 private:
  int y_ = 0;
};

Pixels rasterInk(const std::shared_ptr<const Scene>& scene, View view) {
  view.style = Style::HiddenLine;
  InkFinder finder;
  Renderer().render(makeFrame({scene, view}), {0, 0, view.width, view.height}, finder);
  return finder.inked;
}

Pixels vectorInk(const std::shared_ptr<const Scene>& scene, const View& view) {
  Pixels inked;
  for (const Polyline& line : Drawn(scene, view).lines()) {
    for (size_t index = 1; index < line.points.size(); ++index) {
      const int steps = 1 + static_cast<int>(3 * glm::distance(line.points[index - 1], line.points[index]));
      for (int step = 0; step <= steps; ++step) {
        const dvec2 point = glm::floor(glm::mix(line.points[index - 1], line.points[index], 1.0 * step / steps));
        if (point.x >= 0 && point.y >= 0 && point.x < view.width && point.y < view.height)
          inked.emplace(point.x, point.y);
      }
    }
  }
  return inked;
}

double shareWithinAPixel(const Pixels& pixels, const Pixels& others) {
  const auto near = [&](const std::pair<int, int>& pixel) {
    for (int neighbour = 0; neighbour < 9; ++neighbour) {
      if (others.contains({pixel.first + neighbour % 3 - 1, pixel.second + neighbour / 3 - 1})) return true;
    }
    return false;
  };
  return static_cast<double>(std::ranges::count_if(pixels, near)) / static_cast<double>(pixels.size());
}

void expectSameInk(const std::shared_ptr<const Scene>& scene, const View& view) {
  const Pixels raster = rasterInk(scene, view), vector = vectorInk(scene, view);
  EXPECT_GT(shareWithinAPixel(raster, vector), 0.98);
  EXPECT_GT(shareWithinAPixel(vector, raster), 0.98);
}

/// Boxes and triangles that pass through one another, each in the colour that is its number plus 1.
std::shared_ptr<const Scene> jumble(unsigned seed) {
  models::Dice dice(seed);
  ModelData model;
  for (int object = 0; object < 24; ++object) {
    Material material;
    material.unlit = true;
    material.baseColor = vec4(linearColor(object + 1), 1);
    const dvec3 corner = dice.point(1);
    const MeshData box = models::box(corner, corner + 0.5 + dice.point(0.3));
    models::addObject(model, object % 2 ? box : models::polygon({{corner, dice.point(2), dice.point(2)}}), material);
  }
  return prepareModel(std::move(model)).scene;
}

View jumbleView(unsigned seed) {
  return {.pose = {.eye = {1.3, 0.9, 2.1}, .ortho = seed % 2 ? 4.0 : 0.0}, .width = 200, .height = 150};
}

TEST(Agreement, LinesLieOnThoseOfTheRasterStyle) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    expectSameInk(jumble(seed), jumbleView(seed));
  }
  const Model museum = prepareModel(makeMuseum());
  expectSameInk(museum.scene, {.pose = museum.start, .width = 640, .height = 360});
}

uint32_t colorPaintedAt(const std::vector<DrawnFace>& faces, const dvec2& point) {
  for (auto face = faces.rbegin(); face != faces.rend(); ++face) {
    if (contains({face->corners, {static_cast<uint32_t>(face->corners.size())}}, point)) return face->color;
  }
  return 0;
}

TEST(Agreement, FacesPaintedInOrderShowWhatRaysHit) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    const std::shared_ptr<const Scene> scene = jumble(seed);
    const View view = jumbleView(seed);
    const Camera camera(view.pose, view.width, view.height, scene->bounds());
    const std::vector<DrawnFace> faces = Drawn(scene, view, DrawingKind::Faces).faces();
    models::Dice dice(seed);
    int wrong = 0;
    for (int ray = 0; ray < 1000; ++ray) {
      const dvec2 point{dice.between(0, view.width), dice.between(0, view.height)};
      const std::optional<Hit> hit = castRay(*scene, {camera.ray(point.x, point.y)});
      wrong += colorPaintedAt(faces, point) != (hit ? scene->face(hit->surface).instance->object + 1 : 0);
    }
    EXPECT_LE(wrong, 3) << "seed " << seed << "; corners are rounded to hundredths";
  }
}

}  // namespace
}  // namespace scancast
