// Opens the logs in format-1/, which a Scancast of that format wrote. In them, "left" is red and has a note, "middle"
// has been moved and turned, and "right" is hidden.
#include <gtest/gtest.h>

#include "server/world/storage/nats/stream.hpp"
#include "tests/server/world/nats_process.hpp"

namespace scancast::worlds {
namespace {

const std::filesystem::path kFormat1 = SCANCAST_FORMAT_1;

/// The parameter is true for NATS.
class Format1 : public testing::TestWithParam<bool> {
 protected:
  Format1() {
    for (const char* name : {"edits.sqlite", "edits.sqlite-wal"}) std::filesystem::copy(kFormat1 / name, data.path());
    if (!nats) return;
    const NatsStream stream(connectToNats({nats->url()}), "scene");
    stream.create("model");
    for (const json& message : json::parse(std::ifstream(kFormat1 / "nats.json")))
      stream.publish(message.get<std::string>());
  }

  std::unique_ptr<World> open(Model model = cubes()) const {
    return openWorld(
        nats ? openNatsLog(connectToNats({nats->url()}), "scene", {"model"}) : openSqliteLog(data.path(), "scene"),
        std::move(model));
  }

  Folder data;
  std::unique_ptr<NatsProcess> nats = GetParam() ? std::make_unique<NatsProcess>() : nullptr;
};
INSTANTIATE_TEST_SUITE_P(, Format1, testing::Bool(), [](const auto& info) { return info.param ? "Nats" : "Sqlite"; });

/// The same three as a better importer might see them: "left" has another name, and the others are two objects each.
Model splitCubes() {
  ModelData data;
  data.start = Pose();
  data.formerNames = {"left", "middle", "right"};
  const auto add = [&](const char* name, uint32_t former, double from, double to) {
    models::addObject(data, models::box({from, -0.5, -0.5}, {to, 0.5, 0.5}));
    data.objects.back().name = name;
    data.objects.back().former = former;
  };
  add("right", 2, 3.5, 4);
  add("other", 2, 4, 4.5);
  add("Door", 0, -0.5, 0.5);
  add("west", 1, 1.5, 2);
  add("east", 1, 2, 2.5);
  return prepareModel(std::move(data));
}

TEST_P(Format1, OpensWholeAndTakesTheNewKindsOfEdit) {
  auto world = open();
  EXPECT_EQ(world->snapshot()->revision, 4);
  EXPECT_EQ(objectJson(*world->snapshot(), idOf(*world, "left"))["color"], "ff0000");
  EXPECT_EQ(nameAt(*world->snapshot(), 2, 5), "middle");
  EXPECT_EQ(edit(*world, {{"op", "hide"}, {"object", "x"}, {"id", "paint left"}}), "repeated");
  EXPECT_EQ(edit(*world, {{"op", "undo"}}), "ok");
  EXPECT_EQ(nameAt(*world->snapshot(), 4, 0), "right");
  EXPECT_EQ(edit(*world, {{"op", "redo"}}), "ok");
  EXPECT_EQ(edit(*world, {{"op", "reply"}, {"object", "pin"}, {"text", "No"}}, "bob"), "ok");

  const json objects = allObjects(*world);
  world = open();
  EXPECT_EQ(allObjects(*world), objects);
  EXPECT_EQ(nameAt(*world->snapshot(), 4, 0), "");
  const json note = notesJson(*world->snapshot()).at(0);
  EXPECT_EQ(note["text"], "Too narrow?");
  EXPECT_EQ(note["author"], "Ann");
  EXPECT_EQ(note["time"], nullptr);
  EXPECT_EQ(note["replies"].at(0)["text"], "No");
}

TEST_P(Format1, LengthsFollowAModelThatIsNowReadAtAnotherScale) {
  Model model = cubes();
  model.formerScale = 0.5;
  auto world = open(model);
  const json moved = objectJson(*world->snapshot(), idOf(*world, "middle")),
             pin = objectJson(*world->snapshot(), "pin");
  EXPECT_EQ(moved["position"], json({1, 2.5, 0}));
  EXPECT_NEAR(pin["bounds"][1][1], 0.35, 0.01);
  ASSERT_EQ(edit(*world, {{"op", "paint"}, {"object", "pin"}, {"color", "00ff00"}}), "ok");
  EXPECT_EQ(objectJson(*open(model)->snapshot(), "pin")["bounds"], pin["bounds"]);
}

TEST_P(Format1, EditsLandOnRenamedObjectsAndOnThePartsOfLumps) {
  const json before = allObjects(*open());
  auto world = open(splitCubes());
  EXPECT_TRUE(sceneJson(*world->snapshot(), "")["warnings"].empty());
  const json door = objectJson(*world->snapshot(), before[0]["object"]),
             lump = objectJson(*world->snapshot(), before[1]["object"]);
  EXPECT_EQ(door["name"], "Door");
  EXPECT_EQ(door["color"], "ff0000");
  EXPECT_EQ(lump["count"], 2);
  EXPECT_EQ(lump["position"], before[1]["position"]);
  EXPECT_EQ(nameAt(*world->snapshot(), 2, 4.75), "west");
  EXPECT_EQ(nameAt(*world->snapshot(), 2, 5.25), "east");
  EXPECT_EQ(nameAt(*world->snapshot(), 3.75, 0) + nameAt(*world->snapshot(), 4.25, 0), "");

  // A part goes its own way once it is edited, and undo brings it back to the lump's.
  ASSERT_EQ(edit(*world, {{"op", "show"}, {"object", idOf(*world, "other")}}, "bob"), "ok");
  world = open(splitCubes());
  EXPECT_EQ(nameAt(*world->snapshot(), 3.75, 0) + nameAt(*world->snapshot(), 4.25, 0), "other");
  ASSERT_EQ(edit(*world, {{"op", "undo"}}, "bob"), "ok");
  EXPECT_EQ(nameAt(*world->snapshot(), 4.25, 0), "");

  for (int step = 0; step < 2; ++step) ASSERT_EQ(edit(*world, {{"op", "undo"}}), "ok");
  EXPECT_EQ(nameAt(*world->snapshot(), 3.75, 0), "right");
  EXPECT_EQ(nameAt(*world->snapshot(), 1.75, 0), "west");
  EXPECT_EQ(allObjects(*open(splitCubes())), allObjects(*world));
}

}  // namespace
}  // namespace scancast::worlds
