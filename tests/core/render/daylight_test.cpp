#include <unistd.h>

#include <fstream>
#include <future>
#include <glm/ext/matrix_transform.hpp>
#include <thread>

#include "core/scene/queries/start_view.hpp"
#include "core/scene/shapes.hpp"
#include "core/shading/daylight/frame_daylight.hpp"
#include "core/shading/daylight/service.hpp"
#include "tests/core/render/studio.hpp"

namespace scancast::pictures {
namespace {

/// A model's light under a sky of 1 in all directions, and nothing else.
struct UniformSky {
  Surfaces surfaces;
  Layout layout;
  Sources sources;
  Tracer tracer;
  Bounces coarse;

  explicit UniformSky(const ModelData& model)
      : layout(layOutProbes(*prepareModel(model).scene, surfaces)), tracer(surfaces), coarse(layout, sources) {
    coarse.begin(tracer);
    for (uint32_t probe = 0; probe < coarse.probes.size(); ++probe) coarse.trace(tracer, probe);
    coarse.solve();
  }
  /// At the first node that is beyond a point along all axes.
  vec3 lightOn(const dvec3& point, const dvec3& normal) const {
    return cubeAt(coarse.gather(tracer, ivec3(glm::ceil(layout.point(point)))).light, vec3(layout.turn * normal));
  }
};

/// A closed room of 6 x 3 x 6 with walls of no thickness, on a wide ground, seen from within.
struct ClosedRoom : Studio {
  explicit ClosedRoom(const dmat4& transform = dmat4(1)) {
    add(models::box({-3, 0, -3}, {3, 3, 3}), paint(vec3(0.6F)), transform);
    add(models::polygon({{{-5, -0.02, 5}, {5, -0.02, 5}, {5, -0.02, -5}, {-5, -0.02, -5}}}), paint(vec3(0.6F)));
    view = {.pose = {{1, 1.5, 1}, {-3, 1.4, -3}, {0, 1, 0}, 90}, .width = 96, .height = 96, .samples = 1};
  }
};

dmat4 turnedAboutY(double angle) {
  return dmat4(dmat3(std::cos(angle), 0, -std::sin(angle), 0, 1, 0, std::sin(angle), 0, std::cos(angle)));
}

void finishDaylight(const Daylight& daylight) {
  while (daylight.phase() < Daylight::Phase::Coarse) daylight.advance();
  for (const uint32_t run : daylight.runsByDistance({})) daylight.require(run);
}

TEST(Daylight, AWhiteFurnaceIsEvenlyBright) {
  ModelData model;
  models::addObject(model, models::box({-4, -1, -4}, {4, 0, 4}), paint(vec3(1)));
  models::addObject(model, models::box({-4, 0, -4}, {-3, 4, 4}), paint(vec3(1)));
  models::addObject(model, models::box({-3, 0, -4}, {4, 4, -3}), paint(vec3(1)));
  const UniformSky sky(model);
  for (const dvec3& point : {dvec3(-2.9, 0.1, -2.9), dvec3(0, 0.1, 0), dvec3(-2.9, 2, 1)}) {
    for (const dvec3& normal : {dvec3(0, 1, 0), dvec3(1, 0, 0), dvec3(0, 0, -1)}) {
      EXPECT_NEAR(sky.lightOn(point, normal).y, 1, 0.03);
    }
  }
}

TEST(Daylight, ARedWallBouncesWhatAnalysisSays) {
  // The wall sees half sky and half black floor, so it sends 0.4 of red. The floor at its foot sees half of each.
  ModelData model;
  models::addObject(model, models::polygon({{{0, 0, 20}, {30, 0, 20}, {30, 0, -20}, {0, 0, -20}}}), paint(vec3(0)));
  models::addObject(model, models::polygon({{{0, 0, 20}, {0, 0, -20}, {0, 30, -20}, {0, 30, 20}}}),
                    paint({0.8F, 0, 0}));
  const vec3 light = UniformSky(model).lightOn({0.01, 0.01, 0}, {0, 1, 0});
  EXPECT_NEAR(light.y, 0.5, 0.07);
  EXPECT_NEAR(light.x - light.y, 0.5 * 0.4, 0.05);
  EXPECT_EQ(light.y, light.z);
}

TEST(Daylight, NoneLeaksIntoAClosedRoomWhichStaysReadable) {
  for (const double angle : {0.0, 0.4}) {
    ClosedRoom room(turnedAboutY(angle));
    room.view.sun = dvec3(0, -1, 0);
    const Canvas night = room.draw();
    room.view.sun = dvec3(-1, 0.8, -0.6);
    EXPECT_LE(largestDifference(room.draw(), night), 6) << angle;
    for (const auto& [x, y] : {std::pair{12, 48}, {84, 48}, {48, 90}, {48, 6}}) {
      EXPECT_GT(night.at(x, y).y, 100);
      EXPECT_LT(night.at(x, y).y, 215);
    }
    EXPECT_GT(night.at(48, 90).y, night.at(48, 6).y + 8) << "the floor and the ceiling must differ";
  }
}

TEST(Daylight, NoneComesUpThroughTheFloorOntoWhatStandsOnIt) {
  Studio room;
  room.add(models::box({-3, 0, -3}, {3, 3, 3}), paint(vec3(0.6F)));
  // The lowest few centimetres of a foot that leans outwards, so that it faces the floor.
  room.add(models::polygon({{{-0.1, 0, 0}, {0.1, 0, 0}, {0.1, 0.04, 0.02}, {-0.1, 0.04, 0.02}}}), paint(vec3(0.6F)));
  room.view = {.pose = {{0, 0.7, 1}, {0, 0.02, 0.01}, {0, 1, 0}, 5}, .width = 64, .height = 64, .samples = 1};
  const Canvas picture = room.draw();
  EXPECT_LE(picture.at(32, 32).y, picture.at(32, 2).y + 10) << "the floor behind it gets more light";
}

TEST(Daylight, LeavesNoDarkSpotsOnARoundThing) {
  Studio studio;
  for (int index = 0; index < 5; ++index) {
    studio.add(makeShape(Shape::Sphere), paint(vec3(0.6F)),
               glm::scale(translation({index * 2.3, 0, 0}), dvec3(1 + index * 0.2)));
  }
  studio.view = {.pose = {{4.6, 4, 9}, {4.6, 0, 0}, {0, 1, 0}, 20}, .width = 480, .height = 144, .samples = 1};
  studio.view.sun = dvec3(0, 4, 9);
  studio.view.background = 0xFFFFFF;
  const Canvas picture = studio.draw();
  int darkest = 255;
  for (int at = 0; at < 480 * 144; ++at) darkest = std::min<int>(darkest, picture.at(at % 480, at / 480).y);
  EXPECT_GT(darkest, 100);
}

TEST(Daylight, AMovingFrameIsCloseToTheFinalOne) {
  Studio yard;
  yard.add(models::box({-6, -0.2, -6}, {6, 0, 6}), paint(vec3(0.6F)));
  yard.add(models::box({-3, 0, -3}, {3, 3, -2.8}), paint({0.8F, 0.3F, 0.3F}));
  yard.add(models::box({-3, 3, -3}, {3, 3.2, 1}), paint(vec3(0.6F)));
  for (int post = -2; post <= 2; ++post) yard.add(models::box({post * 1.4, 0, 0.8}, {post * 1.4 + 0.1, 3, 0.9}));
  yard.view = {.pose = {{2, 1.6, 5}, {0, 1, -2}}, .width = 320, .height = 192, .samples = 1};
  yard.view.shadowMethod = ShadowMethod::LightBuffer;
  const Canvas final = yard.draw();
  yard.request.pass = Pass::Quick;
  const Canvas moving = yard.draw();
  double sum = 0;
  int unlike = 0;
  for (int at = 0; at < 320 * 192; ++at) {
    const int levels = difference(moving.at(at % 320, at / 320), final.at(at % 320, at / 320));
    sum += levels;
    unlike += levels > 30;
  }
  EXPECT_LT(sum / (320 * 192), 3);
  EXPECT_LT(unlike, 320 * 192 / 100);
  expectPartsEqualTheWhole(yard);
}

TEST(Daylight, LampsAndGlowStopAtWalls) {
  for (const bool glows : {false, true}) {
    const auto redness = [&](double eyeX) {
      ClosedRoom room;
      room.add(models::box({-0.05, 0, -3}, {0.05, 3, 3}), paint(vec3(0.6F)));
      Material glow = paint(vec3(0));
      glow.emission = {2, 0, 0};
      if (glows) room.add(models::box({0.8, 2.4, -0.5}, {1.8, 2.5, 0.5}), glow);
      if (!glows) room.model.lights.push_back({.position = {1, 2, 0}, .color = {9, 0, 0}});
      room.view.pose = {{eyeX, 1.5, 2}, {eyeX / 4, 0, 0}};
      const Rgb floor = room.draw().at(48, 54);
      return floor.x - floor.y;
    };
    EXPECT_GT(redness(1.5), 30) << glows;
    EXPECT_LT(redness(-1.5), 5) << glows;
  }
}

TEST(Daylight, MovingPicturesHaveItTooAndTheOrderOfWorkChangesNothing) {
  ClosedRoom first, second;
  const Canvas lazily = first.draw();
  second.frame();
  const auto daylight = obtainDaylight(second.request.scene, second.view);
  std::thread helper([&] { finishDaylight(*daylight); });
  finishDaylight(*daylight);
  helper.join();
  EXPECT_EQ(largestDifference(second.draw(), lazily), 0);
  second.request.pass = Pass::Quick;
  const Canvas moving = second.draw();
  for (const auto& [x, y] : {std::pair{12, 48}, {84, 48}, {48, 90}}) EXPECT_COLOUR(moving.at(x, y), lazily.at(x, y), 5);
}

TEST(Daylight, AFinalPictureWaitsInTurnsAndAMovingOneNever) {
  ClosedRoom room;
  room.request.streamed = room.request.postpones = true;
  room.request.pass = Pass::Quick;
  EXPECT_NO_THROW(room.draw());
  room.request.pass = Pass::Final;
  const auto frame = room.frame();
  for (Canvas canvas;;) {
    try {
      ASSERT_TRUE(room.renderer.render(frame, {0, 0, 96, 96}, canvas));
      EXPECT_EQ(largestDifference(canvas, ClosedRoom().draw()), 0);
      break;
    } catch (const Postponed& postponed) {
      postponed.prepare();
    }
  }
}

TEST(Daylight, AnEditRenewsItInTheBackground) {
  ClosedRoom room;
  Material glow = paint(vec3(0));
  glow.emission = {4, 0, 0};
  room.add(models::box({1.5, 2, 1.5}, {2.5, 2.5, 2.5}), glow);
  room.view.pose = {{0, 1.5, 0}, {2, 0, 2}};
  const Rgb before = room.draw().at(48, 60);
  std::promise<void> renewed;
  const Group* model = room.request.scene->layers()[0].group.get();
  const auto watch = watchDaylight([&, told = false](const Group* improved) mutable {
    if (improved == model && !std::exchange(told, true)) renewed.set_value();
  });
  room.request.scene = std::make_shared<Scene>(room.request.scene->without(2));
  room.request.streamed = true;
  EXPECT_COLOUR(room.draw().at(48, 60), before, 2) << "the old light serves meanwhile";
  ASSERT_EQ(renewed.get_future().wait_for(std::chrono::minutes(2)), std::future_status::ready);
  const Rgb after = room.draw().at(48, 60);
  EXPECT_GT(before.x - before.y, 30);
  EXPECT_LT(after.x - after.y, 5);
}

TEST(Daylight, ASectionOrAHiddenRoofFallsBackToPlainLight) {
  ClosedRoom room;
  room.view.pose = {{1, 9, 1}, {0, 0, 0}};
  room.view.background = 0;
  room.draw();
  room.view.section = dvec4(0, 1, 0, -2);
  EXPECT_GT(room.draw().at(48, 48).y, 150);
  room.view.section.reset();
  room.request.hidden = std::make_shared<ObjectMask>(1, true);
  EXPECT_GT(room.draw().at(48, 48).y, 150);
}

TEST(Daylight, IsKeptInTheCacheFolderAndSurvivesDamageThere) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::temp_directory_path() / ("scancast-daylight-" + std::to_string(getpid()));
  setDaylightFolder(folder);
  const auto start = [](Daylight::Phase expected) {
    ClosedRoom room;
    room.add(models::rippledRing(48), paint(vec3(0.5F)), translation({0, 1, 0}) * dmat4(dmat3(1.5)));
    room.frame();
    const auto daylight = obtainDaylight(room.request.scene, room.view);
    daylight->advance();
    EXPECT_EQ(daylight->phase(), expected);
    finishDaylight(*daylight);
    return room.draw();
  };
  const Canvas worked = start(Daylight::Phase::Tracing);
  EXPECT_EQ(largestDifference(start(Daylight::Phase::Finished), worked), 0);
  for (const auto& entry : fs::directory_iterator(folder)) std::fstream(entry.path()).seekp(5000) << "damage";
  EXPECT_EQ(largestDifference(start(Daylight::Phase::Tracing), worked), 0);
  setDaylightFolder({});
  fs::remove_all(folder);
}

TEST(Daylight, ExposureFollowsTheUserAndTheControl) {
  ClosedRoom room;
  const float usual = toLinear(room.draw().at(20, 48).y / 255.0F);
  room.view.exposure = -1;
  EXPECT_NEAR(toLinear(room.draw().at(20, 48).y / 255.0F), usual / 2, 0.01);
  room.view.exposure = 0;
  room.request.userPose = Pose{{0, 40, 40}, {0, 0, 0}};
  EXPECT_LT(toLinear(room.draw().at(20, 48).y / 255.0F), usual / 4);
}

TEST(Daylight, AMirrorShowsTheTextureOfWhatIsBehindTheViewer) {
  Studio studio;
  Material mirror = paint(vec3(1));
  mirror.metalness = 1;
  mirror.roughness = 0;
  studio.add(panel(-4, -4, 4, 4), mirror);
  studio.add(panel(-4, -4, 4, 4, 6),
             textured({64, 64, [](int x, int) { return x < 32 ? Rgb(255, 0, 0) : Rgb(0, 0, 255); }}));
  studio.view = {.pose = {{0, 0, 3}, {0, 0, 0}, {0, 1, 0}, 30}, .width = 64, .height = 64, .samples = 1};
  const Canvas picture = studio.draw();
  EXPECT_GT(picture.at(16, 32).x, picture.at(16, 32).z + 60);
  EXPECT_GT(picture.at(48, 32).z, picture.at(48, 32).x + 60);
}

TEST(Daylight, AThingStandsOnASoftShadow) {
  Studio studio;
  studio.add(models::rippledRing(12));
  studio.view = {.pose = {{0, 30, 0}, {0, 0, 0}, {0, 0, -1}, 60, 12},
                 .width = 64,
                 .height = 64,
                 .samples = 1,
                 .sun = dvec3(0, 1, 0)};
  studio.frame();
  const Box bounds = studio.request.scene->bounds();
  studio.view.pose.ortho = 6 * bounds.size().x;
  const Canvas picture = studio.draw();
  EXPECT_LT(picture.at(38, 32).y, picture.at(62, 32).y - 2);
}

TEST(StartView, FillsAPictureOfAnyShape) {
  ModelData data;
  models::addObject(data, models::box({0, 0, 0}, {3, 2, 1}));
  const Model model = prepareModel(std::move(data));
  for (const auto& [width, height] : {std::pair{1600, 400}, {400, 900}, {800, 600}}) {
    const View view = fitStartView(*model.scene, model.start, {.pose = model.start, .width = width, .height = height});
    const Rect cover = Camera(view.pose, width, height, model.scene->bounds()).cover(model.scene->bounds());
    EXPECT_TRUE(cover.left > 0 && cover.right < width && cover.top > 0 && cover.bottom < height);
    EXPECT_GT(std::max(1.0 * cover.width() / width, 1.0 * cover.height() / height), 0.8);
  }
}

TEST(StartView, ShowsAPlainPlateAboveADetailedPart) {
  ModelData model;
  models::addObject(model, models::rippledRing(40));
  const double size = prepareModel(model).scene->bounds().diagonal();
  const dvec3 far = dvec3(1.7, 0.6, 1.7) * size;
  models::addObject(model, models::box({0, 0.55 * size, 0}, far));
  const Model prepared = prepareModel(model);
  ASSERT_LT(prepared.scene->environment().focus.diagonal(), 1.1 * size);
  const Camera camera(prepared.start, 160, 90, prepared.scene->bounds());
  const dvec4 corner = camera.project(far);
  EXPECT_NEAR(corner.x / corner.w, 80, 80);
  EXPECT_NEAR(corner.y / corner.w, 45, 45);
}

TEST(StartView, ShowsBuildingsOfAScatteredCity) {
  ModelData data;
  models::Dice dice(5);
  for (int index = 0; index < 60; ++index) {
    const dvec3 place = dice.point(5000) * dvec3(1, 0, 1);
    models::addObject(data, models::box(place, place + dvec3(12, 9, 10)));
  }
  const Model model = prepareModel(std::move(data));
  const Camera camera(model.start, 800, 600, model.scene->bounds());
  int widest = 0;
  for (ObjectNumber object = 0; object < 60; ++object) {
    const Box box = model.scene->layers()[0].group->boundsOf(object);
    if (camera.project(box.centre()).w > 0) widest = std::max(widest, camera.cover(box).width());
  }
  EXPECT_GT(widest, 100);
}

}  // namespace
}  // namespace scancast::pictures
