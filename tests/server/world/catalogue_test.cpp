#include "server/world/catalogue/catalogue.hpp"

#include <gtest/gtest.h>

#include "server/world/catalogue/model_cache.hpp"
#include "server/world/catalogue/sandbox.hpp"
#include "tests/server/world/nats_process.hpp"

namespace scancast::worlds {
namespace {

namespace fs = std::filesystem;

std::string trianglesObj(int count) {
  std::string text = "o part\nv 0 0 0\nv 1 0 0\n";
  for (int index = 1; index <= count; ++index) text += "v 0 1 " + std::to_string(index) + "\nf 1 2 -1\n";
  return text;
}

CatalogueOptions optionsFor(const Folder& data, const std::string& nats = "") {
  return {.data = data.path(), .nats = nats, .importer = {.program = SCANCAST_PROGRAM}};
}

UploadOutcome upload(Catalogue& catalogue, const std::string& scene, const std::string& content) {
  const fs::path received = catalogue.beginUpload(scene, "model.obj");
  std::ofstream(received) << content;
  const auto outcome = std::make_shared<std::promise<UploadOutcome>>();
  catalogue.upload(scene, "model.obj", received, [outcome](const UploadOutcome& done) { outcome->set_value(done); });
  return outcome->get_future().get();
}

std::string failureOf(const UploadOutcome& outcome) {
  return outcome.error ? outcome.error->what() : "";
}

std::shared_ptr<World> opened(Catalogue& catalogue, const std::string& scene) {
  const auto world = std::make_shared<std::promise<std::shared_ptr<World>>>();
  catalogue.open(scene, [world](const SceneOutcome& outcome) { world->set_value(outcome.world); });
  return world->get_future().get();
}

uint64_t facesOf(Catalogue& catalogue, const std::string& scene) {
  const auto world = opened(catalogue, scene);
  return world ? world->snapshot()->model->faceCount : 0;
}

ptrdiff_t entriesIn(const fs::path& folder) {
  return std::distance(fs::directory_iterator(folder), {});
}

TEST(Catalogue, ListsItsModelsInOrderThenUploads) {
  const Folder data;
  Catalogue catalogue(optionsFor(data));
  ASSERT_EQ(failureOf(upload(catalogue, "a", trianglesObj(1))), "");
  catalogue.add("z", cubes());
  catalogue.addFile(data.write("m.v2.obj", trianglesObj(1)));
  std::string names;
  for (const std::string& name : catalogue.names()) names += name + ' ';
  EXPECT_EQ(names, "z m.v2 a ");
  EXPECT_EQ(errorOf([&] { catalogue.add("z", cubes()); }), "bad_name");
}

TEST(Uploads, ReplaceASceneKeepItsEditsAndSurviveARestartWithoutTheCache) {
  const Folder data;
  const fs::path file = data.write("scene.obj", trianglesObj(1));
  {
    Catalogue catalogue(optionsFor(data));
    catalogue.addFile(file);
    ASSERT_EQ(edit(*catalogue.find("scene"), addBox("box")), "ok");
    std::atomic<int> replaced = 0;
    const Subscription listening = catalogue.listen([&](const auto&) { ++replaced; });
    for (const int faces : {2, 3}) ASSERT_EQ(failureOf(upload(catalogue, "scene", trianglesObj(faces))), "");
    EXPECT_EQ(replaced, 2);
  }
  EXPECT_EQ(entriesIn(data.path() / "uploads/files"), 1);
  fs::remove_all(data.path() / "cache");
  Catalogue catalogue(optionsFor(data));
  catalogue.addFile(file);
  EXPECT_EQ(facesOf(catalogue, "scene"), 3);
  EXPECT_TRUE(catalogue.find("scene")->snapshot()->findObject("box"));
}

TEST(Catalogue, ClosesIdleScenesAndOpensThemAgainEvenWhileNatsIsAway) {
  const Folder data;
  NatsProcess nats;
  CatalogueOptions options = optionsFor(data, nats.url());
  options.idle.scenes = 0;
  Catalogue catalogue(options);
  catalogue.add("own", cubes());
  const std::shared_ptr<World> held = upload(catalogue, "held", trianglesObj(1)).world;
  std::weak_ptr<const Model> model;
  {
    const std::shared_ptr<World> world = upload(catalogue, "idle", trianglesObj(2)).world;
    ASSERT_EQ(edit(*world, addBox("box")), "ok");
    model = world->snapshot()->model;
  }
  EXPECT_TRUE(eventually([&] { return catalogue.health().openScenes == 1 && model.expired(); }));
  EXPECT_EQ(catalogue.find("held"), held);
  EXPECT_EQ(catalogue.describe("idle")["revision"], 1);

  nats.stop();
  EXPECT_TRUE(eventually([&] { return !catalogue.health().connected; }));
  EXPECT_TRUE(opened(catalogue, "idle")->snapshot()->findObject("box"));
  EXPECT_EQ(opened(catalogue, "")->name(), "own");
  EXPECT_FALSE(opened(catalogue, "unknown"));

  ASSERT_TRUE(eventually([&] { return catalogue.health().openScenes == 1; }));
  fs::remove_all(nats.store());
  nats.start();
  EXPECT_TRUE(eventually([&] { return catalogue.health().restores == 1; }));
}

TEST(Uploads, AreRemovedWithTheirEditsAndLinksOnAllServers) {
  const Folder data;
  Catalogue one(optionsFor(data)), other(optionsFor(data));
  const auto remove = [&](const std::string& scene) {
    return failureOfCall([&](const auto& done) { one.remove(scene, done); });
  };
  one.add("own", cubes());
  EXPECT_EQ(remove("own"), "forbidden");
  EXPECT_EQ(remove("unknown"), "unknown_scene");
  for (const char* scene : {"own", "new"})
    ASSERT_EQ(edit(*upload(one, scene, trianglesObj(1)).world, addBox("box")), "ok");
  ASSERT_EQ(failureOfCall([&](const auto& done) { one.links().add({"1", "new", "", "view", "hash"}, done); }), "");
  ASSERT_TRUE(eventually([&] { return other.names().size() == 2; }));

  for (const char* scene : {"own", "new"}) EXPECT_EQ(remove(scene), "");
  EXPECT_EQ(one.names(), std::vector<std::string>{"own"});
  EXPECT_TRUE(opened(one, "own")->snapshot()->findObject("box"));
  EXPECT_FALSE(one.links().find("hash"));
  EXPECT_EQ(entriesIn(data.path() / "uploads/files"), 0);
  EXPECT_TRUE(eventually([&] { return other.names().empty(); }));
  EXPECT_FALSE(upload(one, "new", trianglesObj(1)).world->snapshot()->findObject("box"));
}

TEST(Uploads, OfAServerThatDiedAreClearedAwayButNotThoseOfOneThatLives) {
  const Folder data;
  Catalogue living(optionsFor(data));
  const fs::path underWay = living.beginUpload("a", "a.obj"),
                 left = Catalogue(optionsFor(data)).beginUpload("b", "b.obj");
  for (const fs::path& path : {underWay, left}) std::ofstream(path) << "v";
  const Catalogue next(optionsFor(data));
  EXPECT_TRUE(fs::exists(underWay));
  EXPECT_FALSE(fs::exists(left));
}

TEST(Uploads, ThatFailLeaveTheOldSceneAndNoFiles) {
  const Folder data;
  Catalogue catalogue(optionsFor(data));
  const auto world = upload(catalogue, "scene", trianglesObj(2)).world;
  const std::string failure = failureOf(upload(catalogue, "scene", "v 0 0 0\nf 1 2 3\n"));
  EXPECT_TRUE(failure.starts_with("model.obj")) << failure;
  EXPECT_EQ(catalogue.find("scene"), world);
  EXPECT_EQ(entriesIn(data.path() / "uploads/files"), 1);
  EXPECT_EQ(entriesIn(data.path() / "cache"), 1);
  for (const char* name : {"", "..", "a/b", "a\nb", "\xff"}) {
    EXPECT_EQ(errorOf([&] { catalogue.beginUpload(name, "a.obj"); }), "bad_name");
    EXPECT_EQ(errorOf([&] { catalogue.beginUpload("a", name); }), "bad_name");
  }
}

TEST(Uploads, AreHeldToTheirTimeAndMemoryAndMayCrash) {
  const Folder data;
  const auto failureWith = [&](const ImporterLimits& limits) {
    Catalogue catalogue({.data = data.path(), .importer = limits});
    return failureOf(upload(catalogue, "scene", trianglesObj(200'000)));
  };
  const auto script = [&](const std::string& command) {
    fs::path path = data.write("importer", "#!/bin/sh\n" + command);
    fs::permissions(path, fs::perms::owner_all);
    return path;
  };
  EXPECT_NE(
      failureWith({.program = script("exec /bin/sleep 60"), .time = std::chrono::seconds(0)}).find("limit of 0 s"),
      std::string::npos);
  EXPECT_NE(failureWith({.program = script("kill -SEGV $$")}).find("model.obj: the importer failed"),
            std::string::npos);
  EXPECT_NE(failureWith({.program = SCANCAST_PROGRAM, .memory = 4 << 20}), "");
}

TEST(Uploads, ReadNoFileOutsideThemselves) {
  const Folder data;
  const fs::path outside = data.write("outside.mtl", "newmtl red\nKd 1 0 0\n");
  Catalogue catalogue(optionsFor(data));
  for (const std::string& name : {outside.string(), std::string("../../../outside.mtl")}) {
    const auto world = upload(catalogue, "scene", "mtllib " + name + "\nusemtl red\n" + trianglesObj(1)).world;
    ASSERT_TRUE(world);
    EXPECT_FALSE(world->snapshot()->model->warnings.empty());
    EXPECT_GT(world->snapshot()->scene->layers()[0].group->instances().at(0).material->baseColor.g, 0);
  }
}

TEST(Uploads, TheKernelConfinesTheImporter) {
  const Folder readable, writable, outside;
  const fs::path own = readable.write("a", "a"), foreign = outside.write("b", "b");
  std::jthread([&] {
    if (!confineThread(readable.path(), writable.path())) GTEST_SKIP() << "the kernel has no Landlock";
    EXPECT_TRUE(std::ifstream(own));
    EXPECT_TRUE(std::ofstream(writable.path() / "c"));
    EXPECT_FALSE(std::ifstream(foreign));
    EXPECT_FALSE(std::ofstream(own));
  }).join();
}

TEST(Uploads, ReachOtherServersOnTheSameFolder) {
  const Folder data;
  const NatsProcess nats;
  Catalogue one(optionsFor(data, nats.url())), other(optionsFor(data, nats.url()));
  for (const int faces : {1, 2}) {
    ASSERT_EQ(failureOf(upload(one, "scene", trianglesObj(faces))), "");
    ASSERT_TRUE(eventually([&] { return facesOf(other, "scene") == static_cast<uint64_t>(faces); }));
    EXPECT_EQ(edit(*other.find("scene"), addBox(std::to_string(faces))), "ok");
  }
}

TEST(Catalogue, DoesNotJoinASceneWhoseModelDiffers) {
  const Folder first, second, third;
  const NatsProcess nats;
  Catalogue one(optionsFor(first, nats.url())), same(optionsFor(second, nats.url()));
  one.addFile(first.write("scene.obj", trianglesObj(1)));
  same.addFile(second.write("scene.obj", trianglesObj(1)));
  ASSERT_EQ(edit(*same.find("scene"), addBox("box")), "ok");

  CatalogueOptions options = optionsFor(third, nats.url());
  const fs::path changed = third.write("scene.obj", trianglesObj(2));
  EXPECT_EQ(errorOf([&] { Catalogue(options).addFile(changed); }), "model_differs");
  options.adoptModels = true;
  Catalogue adopting(options);
  adopting.addFile(changed);
  EXPECT_TRUE(adopting.find("scene")->snapshot()->findObject("box"));
  EXPECT_TRUE(eventually([&] { return !one.find("scene"); }));
}

TEST(ModelCache, IsUsedUntilTheFileChangesOrTheEntryIsDamaged) {
  const Folder folder;
  const ModelCache cache(folder.path() / "cache");
  const fs::path file = folder.write("a.obj", trianglesObj(1));
  cache.load(file, {});
  EXPECT_TRUE(cache.find(file, {}));
  EXPECT_FALSE(cache.find(file, {.up = dvec3(0, 0, 1)}));
  folder.write("a.obj", trianglesObj(2));
  EXPECT_EQ(cache.load(file, {}).faceCount, 2);
  fs::resize_file(*fs::directory_iterator(folder.path() / "cache"), 300);
  EXPECT_EQ(cache.load(file, {}).faceCount, 2);
  EXPECT_TRUE(cache.find(file, {}));
}

TEST(ModelCache, DropsTheEntryThatWasUsedLongestAgo) {
  const Folder folder;
  const fs::path place = folder.path() / "cache";
  ModelCache(place).load(folder.write("a.obj", trianglesObj(1)), {});
  const fs::path first = *fs::directory_iterator(place);
  const auto modified = fs::last_write_time(first);
  const ModelCache cache(place, fs::file_size(first) * 5 / 2);
  cache.load(folder.write("b.obj", trianglesObj(1)), {});
  std::this_thread::sleep_for(std::chrono::milliseconds(20));  // Files' times move in ticks.
  EXPECT_TRUE(cache.find(folder.path() / "a.obj", {}));
  EXPECT_EQ(fs::last_write_time(first), modified);
  cache.load(folder.write("c.obj", trianglesObj(1)), {});
  EXPECT_TRUE(cache.find(folder.path() / "a.obj", {}));
  EXPECT_FALSE(cache.find(folder.path() / "b.obj", {}));
}

TEST(ModelCache, StaysWithinItsBoundAndIsNotNeeded) {
  const Folder folder;
  const ModelCache cache(folder.path() / "cache", 1);
  for (const char* name : {"a.obj", "b.obj"}) cache.load(folder.write(name, trianglesObj(1)), {});
  EXPECT_EQ(entriesIn(folder.path() / "cache"), 1);
  EXPECT_TRUE(cache.find(folder.path() / "b.obj", {}));
  EXPECT_EQ(ModelCache(folder.path() / "a.obj/not a folder").load(folder.path() / "a.obj", {}).faceCount, 1);
}

}  // namespace
}  // namespace scancast::worlds
