// A review as its users meet it, over real sockets: private hiding, snapping, notes, and leading others.
#include "tests/server/support/served.hpp"

namespace scancast {
namespace {

class Reviewing : public Served {
 protected:
  json get(const std::string& route) const { return json::parse(wire::request(port, "GET /api/scenes/" + route).body); }

  static json ask(Client& client, const json& question, const std::string& answer) {
    client.send(question);
    return client.take(answer);
  }
};

TEST_F(Reviewing, HidingIsPrivateAndPicksProbesAndFollowersHonourIt) {
  const json objects = get("walls/objects");
  const json behind = with(plain(), {{"eye", {0, 0, 15}}}), pick{{"type", "pick"}, {"x", 320}, {"y", 180}};
  Client one(port), other(port);
  one.frame(with(behind, {{"hide", std::vector<json>(5000, objects[1]["object"])}}));
  other.frame(behind);
  EXPECT_EQ(ask(one, pick, "picked")["object"], objects[0]["object"]);
  EXPECT_EQ(ask(other, pick, "picked")["object"], objects[1]["object"]);
  EXPECT_NE(one.canvas.pixels, other.canvas.pixels);

  const json probe{{"type", "probe"}, {"rays", {{{"origin", {0, 0, 15}}, {"direction", {0, 0, -1}}, {"length", 99}}}}};
  EXPECT_EQ(ask(one, probe, "probed")["hits"][0]["distance"], 15);
  ask(other, {{"type", "follow"}, {"user", one.id}}, "following");
  EXPECT_EQ(ask(other, pick, "picked")["object"], objects[0]["object"]);
  one.frame({{"section", {0, 0, -1, 1}}});
  EXPECT_EQ(ask(one, probe, "probed")["hits"][0], nullptr);
}

TEST_F(Reviewing, APickBesideACornerSnapsToIt) {
  Client client(port);
  client.frame(with(plain(400, 400), {{"ortho", 40}}));
  const json beside{{"type", "pick"}, {"x", 304}, {"y", 97}};
  EXPECT_EQ(ask(client, beside, "picked")["object"], nullptr);
  const json snapped = ask(client, with(beside, {{"snap", 10}}), "picked");
  EXPECT_EQ(snapped["snapped"], "corner");
  EXPECT_EQ(snapped["point"], json({10, 10, 0}));
}

TEST_F(Reviewing, ANoteKeepsItsSendersViewAndIsExportedWithAPicture) {
  Client ann(port, {{"name", "Ann"}, {"key", "secret"}}), bob(port);
  ann.frame(with(plain(), {{"eye", {1, 2, 3}}}));
  ann.edit({{"op", "note"}, {"object", "n"}, {"text", "Here?"}, {"position", {0, 0, 0}}});
  bob.edit({{"op", "reply"}, {"object", "n"}, {"text", "Yes"}});
  ann.edit({{"op", "publish"}, {"object", "v"}, {"name", "Entrance"}});
  EXPECT_EQ(bob.take("views")["views"][0]["view"]["eye"], json({1, 2, 3}));

  const json note = get("walls/notes").at(0), again = Client(port, {{"key", "secret"}}).welcome;
  EXPECT_EQ(note["view"]["eye"], json({1, 2, 3}));
  EXPECT_EQ(note["person"], again["person"]);
  EXPECT_EQ(note["replies"][0]["person"], bob.welcome["person"]);
  EXPECT_EQ(again["views"], get("walls/views"));
  EXPECT_NE(wire::request(port, "GET /api/scenes/walls/notes.bcf").body.find("\x89PNG"), std::string::npos);
}

TEST_F(Reviewing, ALeaderInvitesPresentsAndSeesWhoFollows) {
  auto leader = std::make_unique<Client>(port);
  Client pupil(port);
  leader->frame(plain());
  leader->send({{"type", "present"}, {"state", {{"measures", 1}}}});
  leader->send({{"type", "invite"}});
  EXPECT_EQ(pupil.take("invited")["user"], leader->id);
  EXPECT_EQ(ask(pupil, {{"type", "whereabouts"}}, "whereabouts")["users"][0]["eye"], json({0, 0, 5}));

  EXPECT_EQ(ask(pupil, {{"type", "follow"}, {"user", leader->id}}, "presented")["state"]["measures"], 1);
  leader->send({{"type", "present"}, {"state", {{"measures", 2}}}});
  EXPECT_EQ(pupil.take("presented")["state"]["measures"], 2);
  while (leader->take("users")["users"].back()["follows"] != leader->id) continue;

  pupil.take("following");
  leader.reset();
  EXPECT_EQ(pupil.take("following")["reason"], "left");
}

TEST_F(Reviewing, AClosedSceneOpensForARequestAndKeepsWhatCameRightAfterHello) {
  for (int index = 0; index < 6; ++index) catalogue->add("more " + std::to_string(index), twoWalls());
  for (int tries = 0; tries < 6000 && catalogue->health().openScenes > IdleLimits().scenes; ++tries) usleep(10'000);
  ASSERT_FALSE(catalogue->find("walls"));
  EXPECT_EQ(get("").size(), 7);
  EXPECT_EQ(get("more%200/objects").size(), 2);

  Client client(port, nullptr);
  client.send({{"type", "hello"}, {"protocol", 1}, {"scene", "walls"}});
  EXPECT_FALSE(client.frame(plain()).empty());
  EXPECT_EQ(client.take("welcome")["scene"]["name"], "walls");
}

}  // namespace
}  // namespace scancast
