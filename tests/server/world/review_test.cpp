// Groups, private hiding, notes with their replies, roles, redo and the exports.
#include <gtest/gtest.h>
#include <zip.h>

#include <pugixml.hpp>

#include "server/world/notes/export.hpp"
#include "server/world/objects/object_sets.hpp"
#include "tests/server/world/worlds.hpp"

namespace scancast::worlds {
namespace {

constexpr const char* kDoorId = "2O2Fr$t4X7Zf8NOew3FLOH";

/// Cubes at x = 0, 2 and 4: a wall on the ground floor, and a door and a wall upstairs. The model is in millimetres.
Model smallHouse() {
  ModelData data;
  data.start = Pose{.eye = {0, 0, 9}};
  data.unit = 0.001;
  data.containers = {{.name = "House"},
                     {.name = "Ground", .parent = 0},
                     {.name = "Upstairs", .parent = 0},
                     {.name = "Küche", .parent = 1, .kind = ContainerData::Kind::Room, .bounds = {dvec3(1), dvec3(2)}}};
  const auto add = [&](const char* name, const char* className, const char* sourceId, uint32_t container,
                       const char* properties) {
    const dvec3 centre(2 * data.objects.size(), 0, 0);
    models::addObject(data, models::box(centre - 0.5, centre + 0.5));
    ObjectData& object = data.objects.back();
    object.name = name;
    object.className = className;
    object.sourceId = sourceId;
    object.container = container;
    object.properties = properties;
  };
  add("south", "IfcWall", "w1", 1, R"({"Common":{"Rating":"F90","Outer":true}})");
  add("front", "IfcDoor", kDoorId, 2, "");
  add("north", "IfcWall", "w2", 2, "");
  return prepareModel(std::move(data));
}

std::string namesIn(const json& rows) {
  std::string names;
  for (const json& row : rows) names += (names.empty() ? "" : " ") + row["name"].get<std::string>();
  return names;
}

class Review : public testing::Test {
 protected:
  const Snapshot& now() { return *(kept_ = world->snapshot()); }
  json note() { return notesJson(now()).at(0); }
  std::string byGuest(const json& message) { return edit(*world, message, "guest", true); }
  json pinOnDoor(const std::string& text) {
    return {
        {"op", "note"}, {"object", "n"}, {"text", text}, {"position", {2, 0, 0.5}}, {"about", idOf(*world, "front")}};
  }
  std::string shown(const std::vector<std::string>& hide, const std::vector<std::string>& isolate) {
    View view;
    view.hide = IdList(hide);
    view.isolate = IdList(isolate);
    const auto mask = hiddenObjects(now(), view);
    json rows = allObjects(*world);
    for (size_t index = rows.size(); index-- > 0;) {
      if (mask && mask->has(index)) rows.erase(index);
    }
    return namesIn(rows);
  }

  Folder data;
  std::unique_ptr<World> world = openWorld(data, smallHouse());

 private:
  std::shared_ptr<const Snapshot> kept_;
};

TEST_F(Review, TheTreeAndTheSearchShowWhatTheFileSays) {
  const json house = treeJson(now(), "", 0, 10).at(0), storeys = treeJson(now(), house["object"], 0, 10);
  EXPECT_EQ(house["count"], 3);
  EXPECT_EQ(namesIn(storeys), "Ground Upstairs");
  EXPECT_EQ(namesIn(treeJson(now(), storeys[0]["object"], 0, 10)), "Küche south");
  EXPECT_EQ(namesIn(treeJson(now(), storeys[1]["object"], 1, 1)), "north");
  EXPECT_EQ(namesIn(treeJson(now(), "classes", 0, 10)), "IfcDoor IfcWall");
  EXPECT_EQ(errorOf([&] { treeJson(now(), "group:x", 0, 10); }), "unknown_object");

  const json wall = objectJson(now(), idOf(*world, "south"));
  EXPECT_EQ(wall["path"], json({"House", "Ground"}));
  EXPECT_EQ(wall["groups"], json({house["object"], storeys[0]["object"]}));
  EXPECT_EQ(wall["properties"]["Common"]["Outer"], true);
  EXPECT_EQ(sceneJson(now(), "")["unit"], 0.001);
  for (const auto& [search, found] : std::map<std::string, std::string>{{"ifcwall", "south north"},
                                                                        {kDoorId, "front"},
                                                                        {"UPSTAIRS", "front north"},
                                                                        {"f90", "south"},
                                                                        {"KÜCHE", "Küche"},
                                                                        {"attic", ""}}) {
    EXPECT_EQ(namesIn(objectsJson(now(), search, 0, 10)), found) << search;
  }
}

TEST_F(Review, AViewHidesAndIsolatesObjectsGroupsAndClasses) {
  const std::string upstairs = objectJson(now(), idOf(*world, "north"))["groups"][1];
  ASSERT_EQ(edit(*world, pinOnDoor("pin")), "ok");
  EXPECT_EQ(shown({"unknown"}, {}), "south front north pin");
  EXPECT_EQ(shown({"class:IfcWall"}, {}), "front pin");
  EXPECT_EQ(shown({idOf(*world, "front")}, {upstairs}), "north");
  EXPECT_EQ(shown({}, {"class:IfcDoor"}), "front pin");
  EXPECT_EQ(shown({}, {"class:IfcWall"}), "south north");
}

TEST(ObjectSets, ALongListIsPackedToAboutABitAnObject) {
  std::vector<std::string> names(4000), ids{"unknown"};
  const Snapshot snapshot = uneditedSnapshot(std::make_shared<Model>(cubes(names)));
  std::vector<ObjectNumber> chosen;
  for (ObjectNumber number = 0; number < names.size(); ++number) {
    if (stableHash("", number) % 2 == 0) continue;
    chosen.push_back(number);
    ids.push_back(snapshot.objectId(number));
  }
  const IdList packed = packedIds(snapshot, IdList(ids));
  ASSERT_EQ(packed.ids().size(), 1);
  EXPECT_LT(packed.ids()[0].size(), names.size() / 5);
  EXPECT_EQ(selectedObjects(snapshot, packed.ids()), chosen);
  EXPECT_TRUE(selectedObjects(uneditedSnapshot(std::make_shared<Model>(cubes())), packed.ids()).empty());
  EXPECT_TRUE(selectedObjects(snapshot, std::vector{packed.ids()[0].substr(0, 60)}).empty());
}

TEST_F(Review, ANoteIsAnsweredRewordedByItsAuthorAndResolved) {
  json pin = pinOnDoor("Wide\nenough?");
  pin["view"] = {{"eye", {1, 2, 3}}, {"hide", {"class:IfcWall"}}, {"mode", "walk"}};
  ASSERT_EQ(byGuest(pin), "ok");
  ASSERT_EQ(edit(*world, {{"op", "reply"}, {"object", "n"}, {"text", "Yse"}, {"id", "r"}}), "ok");
  const json rewordNote{{"op", "reword"}, {"object", "n"}, {"text", "Wide enough?"}},
      rewordReply{{"op", "reword"}, {"object", "n"}, {"reply", "r"}, {"text", "Yes"}};
  EXPECT_EQ(edit(*world, rewordNote), "forbidden");
  EXPECT_EQ(byGuest(rewordReply), "forbidden");
  EXPECT_EQ(byGuest(rewordNote), "ok");
  EXPECT_EQ(edit(*world, rewordReply), "ok");
  EXPECT_EQ(byGuest({{"op", "resolve"}, {"object", "n"}, {"resolved", true}}), "ok");
  EXPECT_EQ(edit(*world, {{"op", "reply"}, {"object", idOf(*world, "front")}, {"text", "x"}}), "bad_edit");

  world = openWorld(data, smallHouse());
  EXPECT_EQ(note()["text"], "Wide enough?");
  EXPECT_EQ(note()["view"], pin["view"]);
  EXPECT_EQ(note()["about_name"], "front");
  EXPECT_EQ(note()["person"], personOf("guest"));
  EXPECT_TRUE(note()["time"].get<std::string>().ends_with('Z'));
  EXPECT_EQ(note()["resolved"], true);
  EXPECT_EQ(note()["replies"].at(0)["text"], "Yes");
  pin["view"]["fov"] = 0;
  pin["object"] = "other";
  EXPECT_EQ(edit(*world, pin), "bad_edit");
}

TEST_F(Review, ThoseWhoCommentChangeNothingButTheirOwnNotes) {
  const std::string door = idOf(*world, "front");
  ASSERT_EQ(edit(*world, pinOnDoor("Ann's")), "ok");
  ASSERT_EQ(edit(*world, {{"op", "hide"}, {"object", door}}, "guest"), "ok");
  for (const json& message : {addBox("b"), json{{"op", "show"}, {"object", door}},
                              json{{"op", "remove"}, {"object", door}}, json{{"op", "remove"}, {"object", "n"}},
                              json{{"op", "undo"}}, json{{"op", "publish"}, {"object", "v"}, {"name", "v"}}}) {
    EXPECT_EQ(byGuest(message), "forbidden") << message;
  }
  ASSERT_EQ(byGuest({{"op", "note"}, {"object", "own"}, {"text", "x"}, {"position", {0, 0, 0}}, {"size", 100}}), "ok");
  EXPECT_LT(objectJson(now(), "own")["bounds"][1][1], 1);
  EXPECT_EQ(byGuest({{"op", "note"}, {"object", "far"}, {"text", "x"}, {"position", {1e4, 0, 0}}}), "bad_edit");
  EXPECT_EQ(byGuest({{"op", "remove"}, {"object", "own"}}), "ok");
  EXPECT_EQ(byGuest({{"op", "undo"}}), "ok");
}

TEST_F(Review, EveryEditIsUndoneAndRedoneStepByStep) {
  const std::string wall = idOf(*world, "south");
  const auto all = [&] { return json{allObjects(*world), notesJson(now()), viewsJson(now())}; };
  std::vector<json> states{all()};
  for (const json& message :
       std::vector<json>{addBox("b"),
                         {{"op", "move"}, {"object", "b"}, {"position", {1, 1, 1}}},
                         {{"op", "remove"}, {"object", "b"}},
                         {{"op", "paint"}, {"object", wall}, {"color", "00ff00"}},
                         {{"op", "hide"}, {"object", wall}},
                         {{"op", "remove"}, {"object", wall}},
                         pinOnDoor("a"),
                         {{"op", "reply"}, {"object", "n"}, {"text", "b"}, {"id", "r"}},
                         {{"op", "reword"}, {"object", "n"}, {"text", "c"}, {"reply", "r"}},
                         {{"op", "reword"}, {"object", "n"}, {"text", "d"}},
                         {{"op", "resolve"}, {"object", "n"}},
                         {{"op", "publish"}, {"object", "v"}, {"name", "one"}, {"view", {{"fov", 30}}}},
                         {{"op", "publish"}, {"object", "v"}, {"name", "two"}},
                         {{"op", "remove"}, {"object", "v"}}}) {
    ASSERT_EQ(edit(*world, message), "ok") << message;
    states.push_back(all());
  }
  for (int round = 0; round < 2; ++round) {
    for (size_t step = states.size() - 1; step-- > 0;) {
      ASSERT_EQ(edit(*world, {{"op", "undo"}}), "ok") << step;
      ASSERT_EQ(all(), states[step]);
    }
    world = openWorld(data, smallHouse());
    for (size_t step = 1; step < states.size(); ++step) {
      ASSERT_EQ(edit(*world, {{"op", "redo"}}), "ok") << step;
      ASSERT_EQ(all(), states[step]);
    }
    EXPECT_EQ(edit(*world, {{"op", "redo"}}), "nothing_to_redo");
  }
  ASSERT_EQ(edit(*world, {{"op", "undo"}}), "ok");
  ASSERT_EQ(edit(*world, addBox("c")), "ok");
  EXPECT_EQ(edit(*world, {{"op", "redo"}}), "nothing_to_redo");
}

TEST_F(Review, UndoingAReplyLeavesOthersAndANoteHasABound) {
  const auto reply = [](const std::string& text) { return json{{"op", "reply"}, {"object", "n"}, {"text", text}}; };
  ASSERT_EQ(edit(*world, pinOnDoor("?")), "ok");
  ASSERT_EQ(byGuest(reply("first")), "ok");
  ASSERT_EQ(edit(*world, reply("second")), "ok");
  ASSERT_EQ(byGuest({{"op", "undo"}}), "ok");
  ASSERT_EQ(note()["replies"].size(), 1);
  EXPECT_EQ(note()["replies"][0]["text"], "second");
  EXPECT_LT(editMany(*world, 60, [&](int) { return reply(std::string(2000, 'x')); }), 50);
}

TEST_F(Review, NoCellOfTheCsvIsAFormula) {
  ASSERT_EQ(edit(*world, pinOnDoor("=1+1"), "@ann"), "ok");
  ASSERT_EQ(edit(*world, {{"op", "reply"}, {"object", "n"}, {"text", " -2 \"m\";=A1\nnext"}}), "ok");
  const std::string csv = notesCsv(now());
  for (const char* part : {"1,note,open,\"'@ann\",2", "Z,\"'=1+1\",\"front\",\"IfcDoor\"",
                           "\"' -2 \"\"m\"\";'=A1\nnext\"", "\"House / Upstairs\",2,0,0.5\r\n"}) {
    EXPECT_NE(csv.find(part), std::string::npos) << part << " is not in " << csv;
  }
}

TEST_F(Review, TheBcfHasATopicWithItsViewInMetresAndZUp) {
  json pin = pinOnDoor("<Wide> &\x01 tall?\nSee here");
  pin["view"] = {{"eye", {2000, 1000, 3000}},
                 {"target", {2000, 1000, 0}},
                 {"fov", 90},
                 {"section", {0, 2, 0, -1000}},
                 {"isolate", {"class:IfcDoor"}}};
  ASSERT_EQ(edit(*world, pin), "ok");
  ASSERT_EQ(byGuest({{"op", "reply"}, {"object", "n"}, {"text", "Yes"}}), "ok");
  const std::filesystem::path file =
      data.write("notes.bcf", notesBcf(now(), "scene", [](const View&) { return "picture"; }));

  const std::unique_ptr<zip_t, decltype(&zip_discard)> zip(zip_open(file.c_str(), ZIP_RDONLY, nullptr), zip_discard);
  ASSERT_EQ(zip_get_num_entries(zip.get(), 0), 4);
  const auto valueAt = [&](const char* name, const char* path) {
    std::string bytes(1 << 16, '\0');
    zip_file_t* entry = zip_fopen(zip.get(), name, ZIP_FL_NODIR);
    bytes.resize(zip_fread(entry, bytes.data(), bytes.size()));
    zip_fclose(entry);
    pugi::xml_document document;
    document.load_string(bytes.c_str());
    return pugi::xpath_query(path).evaluate_string(document);
  };
  EXPECT_EQ(valueAt("markup.bcf", "//Topic/Title"), "<Wide> & tall?");
  EXPECT_EQ(valueAt("markup.bcf", "/Markup/Comment/Comment"), "Yes");
  for (const auto& [path, value] : std::map<std::string, std::string>{{"//Selection/Component/@IfcGuid", kDoorId},
                                                                      {"//Visibility/@DefaultVisibility", "false"},
                                                                      {"//Exceptions/Component/@IfcGuid", kDoorId},
                                                                      {"//CameraViewPoint/Y", "-3"},
                                                                      {"//CameraViewPoint/Z", "1"},
                                                                      {"//CameraDirection/Y", "1"},
                                                                      {"//FieldOfView", "60"},
                                                                      {"//ClippingPlane/Location/Z", "0.5"}}) {
    EXPECT_EQ(valueAt("viewpoint.bcfv", path.c_str()), value) << path;
  }
}

}  // namespace
}  // namespace scancast::worlds
