#include <gtest/gtest.h>

#include "tests/server/world/worlds.hpp"

namespace scancast::worlds {
namespace {

class Edits : public testing::Test {
 protected:
  std::string apply(const json& message) { return edit(*world, message); }
  std::string apply(const std::string& op, const std::string& object, json fields = json::object(),
                    const std::string& user = "ann") {
    fields.update({{"op", op}, {"object", object}});
    return edit(*world, fields, user);
  }
  std::string undo(const std::string& user = "ann") { return edit(*world, {{"op", "undo"}}, user); }
  std::string at(double x, double y) const { return nameAt(*world->snapshot(), x, y); }
  json entry(const std::string& object) const { return objectJson(*world->snapshot(), object); }
  json scene() const { return sceneJson(*world->snapshot(), "scene"); }

  Folder data;
  std::unique_ptr<World> world = openWorld(data);
  std::string left = idOf(*world, "left"), middle = idOf(*world, "middle");
};

TEST(EditMessages, AreRefusedWithTheNameOfTheBadField) {
  const json good = {{"id", "e"}, {"op", "add"}, {"object", "o"}, {"shape", "cone"}, {"position", {1, 2, 3}}};
  const json bad = {{"id", ""},   {"op", "explode"}, {"object", 7}, {"shape", "pin"},         {"position", {1, 2}},
                    {"size", -1}, {"color", "red"},  {"scale", 0},  {"rotation", {1, 2, "3"}}};
  EXPECT_EQ(parseEdit(good).shape, Shape::Cone);
  for (const auto& field : bad.items()) {
    json message = good;
    message[field.key()] = field.value();
    try {
      parseEdit(message);
      ADD_FAILURE() << message;
    } catch (const Error& error) {
      EXPECT_EQ(error.code(), "bad_edit");
      EXPECT_TRUE(std::string_view(error.what()).starts_with(field.key())) << error.what();
    }
  }
  for (const char* op : {"move", "paint", "note"}) {
    EXPECT_EQ(errorOf([&] { editOf({{"op", op}, {"object", "o"}}); }), "bad_edit") << op;
  }
}

TEST_F(Edits, AreToldAsTheyWereAskedWithTheBoxesThatChanged) {
  std::vector<Change> changes;
  const Subscription listening = world->listen([&](const Change& change) { changes.push_back(change); });
  json message = {{"id", "e"}, {"op", "move"}, {"object", middle}, {"position", {2, 5, 0}}, {"scale", 2}};
  ASSERT_EQ(apply(message), "ok");
  message.update({{"type", "edited"}, {"revision", 1}, {"user", "ann"}});
  ASSERT_EQ(changes.size(), 1);
  EXPECT_EQ(json::parse(*changes[0].message), message);
  ASSERT_EQ(changes[0].boxes.size(), 2);
  EXPECT_EQ(changes[0].boxes[0].low, dvec3(1.5, -0.5, -0.5));
  EXPECT_EQ(changes[0].boxes[1].high, dvec3(3, 6, 1));
}

TEST_F(Edits, LeaveEarlierSnapshotsAloneAndShareTheModel) {
  const auto before = world->snapshot();
  ASSERT_EQ(apply("remove", middle), "ok");
  ASSERT_EQ(apply(addBox("box")), "ok");
  EXPECT_EQ(at(2, 0), "");
  EXPECT_EQ(at(0, 3), "Box 2");
  EXPECT_EQ(nameAt(*before, 2, 0), "middle");
  EXPECT_EQ(nameAt(*before, 0, 3), "");
  EXPECT_FALSE(before->findObject("box"));
  EXPECT_EQ(before->scene->layers()[0].group, world->snapshot()->scene->layers()[0].group);
  EXPECT_EQ(scene()["objects"], 3);
  EXPECT_EQ(scene()["faces"], 12 + 12 + 6);
}

TEST_F(Edits, MovesAreAbsoluteAndKeepWhatTheyLeaveOut) {
  ASSERT_EQ(apply("move", middle, {{"scale", {4, 1, 1}}}), "ok");
  ASSERT_EQ(apply("move", middle, {{"rotation", {0, 0, 90}}}), "ok");
  ASSERT_EQ(apply("move", middle, {{"position", {10, 0, 0}}}), "ok");
  ASSERT_EQ(apply("move", middle, {{"position", {10, 0, 0}}}), "ok");
  EXPECT_EQ(at(10, 1.9), "middle");
  EXPECT_EQ(at(10.6, 0), "");
  EXPECT_EQ(at(2, 0), "");
  EXPECT_EQ(apply("move", middle, {{"position", {1e14, 0, 0}}}), "bad_edit");
}

TEST_F(Edits, PaintHideAndShow) {
  const auto color = [&] {
    const auto snapshot = world->snapshot();
    return vec3(snapshot->scene->face(hitAt(*snapshot, 0, 0).value_or(Hit()).surface).instance->material->baseColor);
  };
  const vec3 own = color();
  ASSERT_EQ(apply("paint", left, {{"color", "ff0000"}}), "ok");
  ASSERT_EQ(apply("hide", left), "ok");
  EXPECT_EQ(at(0, 0), "");
  EXPECT_EQ(entry(left)["hidden"], true);
  ASSERT_EQ(apply("show", left), "ok");
  EXPECT_EQ(color(), linearColor(0xff0000));
  ASSERT_EQ(apply("paint", left, {{"color", nullptr}}), "ok");
  EXPECT_EQ(color(), own);
}

TEST_F(Edits, ThatAreRefusedChangeNothing) {
  ASSERT_EQ(apply("remove", left), "ok");
  ASSERT_EQ(apply(addBox("box")), "ok");
  EXPECT_EQ(apply("show", left), "unknown_object");
  EXPECT_EQ(apply("hide", "never there"), "unknown_object");
  for (const std::string& taken : {left, middle, std::string("box")}) EXPECT_EQ(apply(addBox(taken)), "object_exists");
  EXPECT_EQ(scene()["revision"], 2);
}

TEST_F(Edits, WithOneIdApplyOnceEvenWhenSentTogether) {
  const auto withId = [](int index) {
    json message = addBox(std::to_string(index));
    message["id"] = "same";
    return message;
  };
  EXPECT_EQ(editMany(*world, 20, withId), 1);
  const EditOutcome again = outcomeOf(*world, withId(5), "bob");
  ASSERT_TRUE(again.repeated);
  EXPECT_EQ(json::parse(*again.repeated)["object"], "0");
  EXPECT_EQ(json::parse(*again.repeated)["user"], "ann");
}

TEST(Scans, AreMovedButNotPainted) {
  const Folder data;
  ModelData hills = models::hills(500);
  hills.start = Pose();
  const auto world = openWorld(data, prepareModel(std::move(hills)));
  const std::string scan = world->snapshot()->objectId(0);
  EXPECT_EQ(edit(*world, {{"op", "paint"}, {"object", scan}, {"color", "ff0000"}}), "bad_edit");
  EXPECT_EQ(edit(*world, {{"op", "move"}, {"object", scan}, {"position", {5, 0, 0}}}), "ok");
  EXPECT_EQ(objectJson(*world->snapshot(), scan)["position"], json({5, 0, 0}));
}

TEST_F(Edits, NotesHaveAPinAndKeepTheirText) {
  const std::string text = "<b>'; DROP TABLE edits; --\n\"ü\"";
  ASSERT_EQ(apply("note", "n", {{"text", text}, {"position", {0, 3, 0}}, {"normal", {-2, 0, 0}}}), "ok");
  world = openWorld(data);
  const json note = notesJson(*world->snapshot()).at(0);
  EXPECT_EQ(json({note["object"], note["text"], note["position"], note["author"]}),
            json({"n", text, {0, 3, 0}, "ann"}));
  const dvec3 head = world->snapshot()->notes->at(0).head;
  EXPECT_LT(head.x, 0);
  EXPECT_EQ(at(head.x, 3), text);
  ASSERT_EQ(apply("remove", "n"), "ok");
  EXPECT_TRUE(world->snapshot()->notes->empty());
}

TEST_F(Edits, UndoTakesBackOnlyTheAuthorsOwn) {
  ASSERT_EQ(apply("move", left, {{"position", {0, 9, 0}}}), "ok");
  ASSERT_EQ(apply("paint", left, {{"color", "00ff00"}}, "bob"), "ok");
  EXPECT_EQ(undo(), "ok");
  EXPECT_EQ(at(0, 0), "left");
  EXPECT_EQ(entry(left)["color"], "00ff00");
  EXPECT_EQ(undo(), "nothing_to_undo");
}

TEST_F(Edits, UndoPassesOverAnEditWhoseObjectIsGoneAfterOneError) {
  ASSERT_EQ(apply("hide", left), "ok");
  ASSERT_EQ(apply(addBox("box")), "ok");
  ASSERT_EQ(apply("remove", "box", json::object(), "bob"), "ok");
  ASSERT_EQ(edit(*world, addBox("box"), "bob"), "ok");
  EXPECT_EQ(undo(), "unknown_object");
  EXPECT_EQ(undo(), "ok");
  EXPECT_EQ(at(0, 0), "left");
  EXPECT_EQ(at(0, 3), "Box 4");
}

TEST_F(Edits, UndoRetracesAnyRunOfEditsAcrossARestart) {
  models::Dice dice(7);
  const std::array ops{"add", "move", "paint", "hide", "show", "remove", "note"};
  const std::array<std::string, 5> objects{left, middle, "a", "b", "c"};
  std::vector<json> before;
  for (int step = 0; step < 150; ++step) {
    const json now = allObjects(*world);
    const json fields = {{"shape", "cone"},
                         {"position", dice.point(9)},
                         {"rotation", dice.point(90)},
                         {"text", "note"},
                         {"color", colorText(step)}};
    if (apply(ops[dice.below(7)], objects[dice.below(5)], fields) == "ok") before.push_back(now);
  }
  ASSERT_GT(before.size(), 30);
  const json described = scene();
  world = openWorld(data);
  EXPECT_EQ(scene(), described);
  for (; !before.empty(); before.pop_back()) {
    ASSERT_EQ(undo(), "ok");
    ASSERT_EQ(allObjects(*world), before.back());
  }
  EXPECT_EQ(scene()["faces"], 36);
}

TEST_F(Edits, ObjectsAreSearchedAndPaged) {
  ASSERT_EQ(apply(addBox("box")), "ok");
  EXPECT_EQ(objectsJson(*world->snapshot(), "LE", 1, 10).at(0)["name"], "middle");
  EXPECT_EQ(objectsJson(*world->snapshot(), "", 2, 1).size(), 1);
  EXPECT_EQ(objectsJson(*world->snapshot(), "", 3, 9).at(0)["object"], "box");
  EXPECT_EQ(errorOf([&] { entry("nothing"); }), "unknown_object");
}

}  // namespace
}  // namespace scancast::worlds
