#include <malloc.h>

#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

/// A yard with something of everything: textures, glass, metal, small faces and a lamp.
struct Yard : Studio {
  explicit Yard(const dmat4& toWorld = dmat4(1)) {
    models::Dice dice(5);
    Material metal = paint({0.9F, 0.6F, 0.2F});
    metal.metalness = 1;
    metal.roughness = 0.4F;
    add(panel(-6, -6, 6, 6), textured({64, 64, [](int x, int y) { return Rgb(x / 4 % 2 * 200, y * 3, 90); }}), toWorld);
    add(models::rippledRing(16), metal, toWorld * translation({0.5, -1, 1.5}));
    for (int index = 0; index < 10; ++index) {
      const dvec3 corner = dice.point(3) * dvec3(1, 1, 0.1);
      add(models::box(corner, corner + 1.0 + dice.point(0.6)), paint(0.5 + dice.point(0.4), index % 4 ? 1 : 0.4F),
          toWorld);
    }
    model.up = glm::normalize(dvec3(toWorld[2]));
    model.lights.push_back({.position = transformPoint(toWorld, {1, -3, 3})});
    view = {.pose = {transformPoint(toWorld, {3, -7, 4}), transformPoint(toWorld, dvec3(0)), model.up},
            .width = 150,
            .height = 101};
  }
};

/// Views that between them take every path through the renderer.
template <class Run>
void forEachPath(Studio& studio, Run run) {
  const View usual = studio.view;
  const std::function<void(View&)> paths[] = {
      [](View& view) { view.samples = 1, view.shadows = false; },
      [](View&) {},
      [](View& view) { view.samples = 3, view.style = Style::Edges, view.pose.ortho = 9; },
      [](View& view) { view.antialiasing = Antialiasing::ABuffer; },
      [](View& view) { view.samples = 2, view.shadowMethod = ShadowMethod::Polygons; },
      [](View& view) { view.samples = 1, view.style = Style::HiddenLine; },
      [](View& view) { view.samples = 2, view.style = Style::XRay; },
      [](View& view) { view.samples = 1, view.section = dvec4(0, 0, 1, -0.6), view.caps = Caps::Hatched; }};
  for (size_t path = 0; path < std::size(paths); ++path) {
    SCOPED_TRACE("path " + std::to_string(path));
    paths[path](studio.view = usual);
    run();
  }
}

TEST(Frame, AnyRectangleEqualsThatPartOfTheWhole) {
  Yard yard;
  forEachPath(yard, [&] { expectPartsEqualTheWhole(yard); });
}

TEST(Frame, EveryTargetEqualsThePortableOne) {
  Yard yard;
  forEachPath(yard, [&] {
    yard.draw();  // The light buffer is drawn once, and quickly.
    std::optional<Canvas> portable;
    forEachTarget([&](const char* target) {
      const Canvas picture = yard.draw();
      if (!portable) portable = picture;
      EXPECT_GT(psnr(picture, *portable), 50) << target;
    });
  });
}

TEST(Frame, EveryEngineGivesThePictureOfTheSBuffer) {
  Yard yard;
  yard.view.shadows = false;
  for (const auto& [style, samples] : {std::pair{Style::Shaded, 1}, {Style::Edges, 2}}) {
    yard.view.style = style;
    yard.view.samples = samples;
    yard.view.engine = EngineKind::SBuffer;
    const Canvas expected = yard.draw();
    for (auto engine = static_cast<int>(EngineKind::ZBuffer); engine <= static_cast<int>(EngineKind::Cp3); ++engine) {
      yard.view.engine = static_cast<EngineKind>(engine);
      EXPECT_GT(psnr(yard.draw(), expected), 45) << "engine " << engine << ", samples " << samples;
    }
  }
}

/// The most heap that a new renderer holds at any band of the studio's view.
int64_t peakBytes(Studio& studio) {
  struct Gauge final : RowSink {
    static int64_t heapBytes() {
      const struct mallinfo2 heap = mallinfo2();
      return static_cast<int64_t>(heap.uordblks + heap.hblkhd);
    }
    int64_t before = heapBytes(), peak = 0;
    void write(const Rows&) override { peak = std::max(peak, heapBytes() - before); }
  } gauge;
  Renderer().render(studio.frame(), {0, 0, studio.view.width, studio.view.height}, gauge);
  return gauge.peak;
}

TEST(Frame, MemoryDoesNotGrowWithTheHeight) {
  Yard yard;
  if (peakBytes(yard) == 0) GTEST_SKIP() << "a sanitizer has replaced the allocator";
  forEachPath(yard, [&] {
    yard.draw();  // Textures and light buffers belong to the server, not to a renderer.
    yard.view.height = 4000;
    const int64_t low = peakBytes(yard);
    yard.view.height = 8000;
    // One byte for each further pixel would be over twice this margin.
    EXPECT_LT(peakBytes(yard), low + 256 * 1024);
  });
}

TEST(Frame, EvenBlocksEqualThoseShadedInFull) {
  // Without creases or steps, the style with edges differs only in shading every pixel.
  Studio studio;
  studio.add(panel(-900, -900, 900, 900), paint({0.7F, 0.4F, 0.1F}));
  studio.view = {
      .pose = {{0, 0, 30}, {20, 9, 0}, {0, 0, 1}}, .width = 320, .height = 240, .samples = 1, .shadows = false};
  const Canvas quick = studio.draw();
  EXPECT_LT(studio.counters()["shading_calls"], 320 * 240 / 4);
  studio.view.style = Style::Edges;
  EXPECT_LE(largestDifference(studio.draw(), quick), 1);
}

TEST(Frame, LooksTheSameAtAnyScalePlaceAndUpAxis) {
  const Canvas expected = Yard().draw();
  for (const double scale : {1e-4, 1e3}) {
    const dmat4 turned(dvec4(scale, 0, 0, 0), dvec4(0, 0, -scale, 0), dvec4(0, scale, 0, 0),
                       dvec4(dvec3(4e6 * scale), 1));
    EXPECT_GT(psnr(Yard(turned).draw(), expected), 38) << scale;
  }
}

TEST(Frame, PassesShowOnePictureAndEnd) {
  Yard yard;
  const Canvas best = yard.draw();
  double before = 20;
  int passes = 0;
  for (std::optional<Pass> pass = Pass::Quick; pass; pass = nextPass(*yard.request.scene, yard.view, *pass), ++passes) {
    yard.request.pass = *pass;
    EXPECT_GT(psnr(yard.draw(), best), before);
    before = psnr(yard.draw(), best);
  }
  EXPECT_EQ(passes, 3);
  EXPECT_EQ(nextPass(*yard.request.scene, {.samples = 2}, Pass::Quick), Pass::Final);
  EXPECT_FALSE(nextPass(*yard.request.scene, {.samples = 2, .shadows = false}, Pass::Quick));
}

TEST(Frame, AnEditChangesOnlyTheAffectedPixels) {
  Yard yard;
  yard.view.width = 300;
  yard.view.height = 200;
  // Daylight changes everywhere, and streams are redrawn for it later. A section, even of nothing, has plain light.
  yard.view.section = dvec4(0, 0, 1, -1000);
  yard.view.shadows = true;
  yard.frame();
  const auto whole = yard.request.scene;
  for (const ObjectNumber object : {3, 7}) {
    for (const Pass pass : {Pass::Quick, Pass::Final}) {
      yard.request.pass = pass;
      yard.request.scene = whole;
      const Canvas before = yard.draw();
      yard.request.scene = std::make_shared<const Scene>(whole->without(object));
      const Canvas after = yard.draw();
      const Rect affected =
          affectedPixels(*yard.frame(), whole->layers()[0].group->instancesOf(object)[0].bounds(), true);
      EXPECT_LT(affected.width() * affected.height(), 300 * 200 / 2);
      EXPECT_GT(largestDifference(before, after), 20);
      const Canvas patched(300, 200, [&](int x, int y) {
        return (affected.intersection({x, y, x + 1, y + 1}).empty() ? before : after).at(x, y);
      });
      EXPECT_LE(largestDifference(patched, after), 1);
    }
  }
}

TEST(Frame, ShowsOthersAvatarsButNotOnesOwn) {
  Studio studio;
  studio.add(panel(0, 0, 64, 64), paint(vec3(0)));
  const auto white = std::make_shared<const Material>(paint(vec3(1)));
  studio.request.avatars =
      std::make_shared<const Group>(std::vector<Instance>{{prepareMesh(panel(0, 0, 32, 64, 5)), white, dmat4(1), 70},
                                                          {prepareMesh(panel(32, 0, 64, 64, 5)), white, dmat4(1), 71}});
  studio.request.ownAvatar = 71;
  const Canvas picture = studio.draw();
  EXPECT_EQ(picture.at(16, 9), Rgb(255));
  EXPECT_EQ(picture.at(48, 9), Rgb(0));
}

TEST(Frame, DepthIsThatOfTheNearestSurfaceEvenOfGlass) {
  struct Depths final : DepthSink, std::vector<float> {
    void write(std::span<const float> row) override { insert(end(), row.begin(), row.end()); }
  } depths;
  Studio studio;
  studio.add(panel(0, 0, 32, 64, 10), paint(vec3(1), 0.1F));
  studio.add(panel(0, 0, 48, 64));
  ASSERT_TRUE(studio.renderer.renderDepth(studio.frame(), {0, 0, 64, 20}, depths));
  ASSERT_EQ(depths.size(), 64 * 20);
  EXPECT_NEAR(depths[16], 90, 1e-3);
  EXPECT_NEAR(depths[40], 100, 1e-3);
  EXPECT_EQ(depths[56], 0);
}

TEST(Frame, NearnessComesWithTheColours) {
  Studio studio;
  studio.add(models::polygon({{{0, 0, 0}, {40, 0, 20}, {40, 64, 52}, {0, 64, 32}}}));
  for (const int samples : {2, 1, 3, 4}) {
    studio.view.samples = samples;
    // Outlines begin with the band above.
    studio.view.style = samples % 2 ? Style::Unlit : Style::HiddenLine;
    const auto frame = studio.frame();
    const Camera camera(studio.view.pose, 64, 64, studio.request.scene->bounds());
    std::vector<float> values;
    NearnessSamples nearness{8, values};
    Canvas picture;
    studio.renderer.render(frame, {16, 16, 50, 50}, picture, nullptr, &nearness);
    ASSERT_EQ(values.size(), 5 * 5);
    for (int cell = 0; cell < 25; ++cell) {
      // The slope is nearest at a cell's upper right, of which every other column is looked at.
      const double x = 22.5 + cell % 5 * 8, y = 47.5 - std::floor(cell / 5.0) * 8;
      EXPECT_NEAR(values[cell] == 0 ? 0 : camera.depth(values[cell]), x > 40 ? 0 : 100 - (x + y) / 2, 0.3) << cell;
    }
  }
}

TEST(Frame, StopsWithinABandOfBeingCancelled) {
  struct Canceller final : RowSink {
    std::atomic<bool> cancelled = false;
    int rows = 0;
    void write(const Rows& written) override { cancelled = (rows += written.count) >= 32; }
  } sink;
  Yard yard;
  yard.request.pass = Pass::Quick;
  EXPECT_FALSE(yard.renderer.render(yard.frame(), {0, 0, 150, 101}, sink, &sink.cancelled));
  EXPECT_EQ(sink.rows, 32);
}

TEST(Frame, OddShapesAndAnEmptySceneAreDrawn) {
  Studio empty;
  Yard yard;
  empty.view = {};
  for (Studio* studio : std::initializer_list<Studio*>{&empty, &yard}) {
    for (const auto& [width, height] : {std::pair{1, 1}, {9000, 2}, {3, 900}}) {
      studio->view.width = width;
      studio->view.height = height;
      const Canvas picture = studio->draw();
      EXPECT_EQ(std::pair(picture.width, picture.height), std::pair(width, height));
      EXPECT_GT(difference(picture.at(width / 2, height / 2), Rgb(0)), 20);
    }
  }
}

}  // namespace
}  // namespace scancast::pictures
