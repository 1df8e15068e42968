#include <fstream>

#include "server/load/load.hpp"
#include "tests/server/support/served.hpp"

namespace scancast {
namespace {

using Sessions = Served;

TEST_F(Sessions, EachHasItsOwnViewAndSize) {
  Client one(port), other(port);
  one.frame(plain(333, 777));
  other.frame(with(plain(1, 1), {{"target", {0, 0, 10}}}));
  EXPECT_EQ(one.canvas.hue(332, 776), 'g');
  EXPECT_EQ(other.canvas.hue(0, 0), 'b');
  one.frame({{"width", 100}, {"target", {0, 0, 10}}});
  EXPECT_EQ(one.canvas.width, 100);
  EXPECT_EQ(one.canvas.height, 777);
  EXPECT_EQ(one.canvas.hue(50, 400), 'b');
}

TEST_F(Sessions, StripsCoverTheFrameInOrderAndDoNotDependOnTheThreads) {
  std::vector<std::vector<std::string>> bytes;
  for (const int threads : {1, 4}) {
    start({.threads = threads});
    Client client(port);
    int bottom = 0;
    for (const StripHeader& strip :
         client.frame(with(plain(1280, 1001), {{"eye", {9, 3, 5}}, {"style", "edges"}, {"shadows", false}}))) {
      EXPECT_EQ(strip.rect, (Rect{0, bottom, 1280, strip.rect.bottom}));
      bottom = strip.rect.bottom;
      EXPECT_EQ(strip.last, bottom == 1001);
    }
    bytes.push_back(client.jpegs);
  }
  EXPECT_GT(bytes[0].size(), 4);
  EXPECT_TRUE(bytes[0] == bytes[1]);
}

TEST_F(Sessions, NothingIsSentBeforeAViewOrAfterItsFinalFrame) {
  Client client(port);
  client.settle();
  EXPECT_TRUE(client.strips.empty());
  const auto strips = client.frame({{"width", 320}, {"height", 200}});
  EXPECT_FALSE(strips.front().final);
  EXPECT_EQ(strips.back().frame, 3);
  EXPECT_EQ(strips.back().frameWidth, 320);
  client.settle();
  EXPECT_EQ(client.strips.size(), strips.size());
}

TEST_F(Sessions, ALoneViewIsExactAtOnceAndASeriesEndsInTheSamePicture) {
  ModelData model;
  models::addObject(model, models::rippledRing(120));
  catalogue->add("ring", prepareModel(std::move(model)));
  Client client(port, {{"scene", "ring"}});
  const json view =
      with(plain(64, 48), {{"eye", {0, 3, 4}}, {"target", {0, 0, 0}}, {"style", "shaded"}, {"shadows", false}});
  EXPECT_TRUE(client.frame(view).front().final);
  const std::string exact = client.jpegs.back();
  // On a busy machine, two views may take some tries to come close enough together.
  bool coarse = false;
  for (int tries = 0; tries < 100 && !coarse; ++tries) {
    client.look(view);
    for (const StripHeader& strip : client.frame(view)) coarse = coarse || !strip.final;
    EXPECT_EQ(client.jpegs.back(), exact);
  }
  EXPECT_TRUE(coarse);
}

TEST_F(Sessions, WithoutAcknowledgementsFramesStopAndThenTheNewestViewWins) {
  Client client(port);
  client.acknowledges = false;
  client.frame(plain());
  client.settle();
  const size_t count = client.strips.size();
  for (int step = 0; step < 20; ++step) client.look({{"eye", {step, 0, 5}}});
  client.settle();
  EXPECT_EQ(client.strips.size(), count);
  client.send({{"type", "ack"}, {"strips", count}});
  EXPECT_EQ(client.nextFinal().front().seq, 21);
}

TEST_F(Sessions, MovingEndsRefinement) {
  Client client(port);
  client.look({{"width", 2000}, {"height", 2000}, {"quality", 100}});
  client.until([&] { return !client.strips.empty() && client.strips.back().frame == 2; });
  for (const StripHeader& strip : client.frame(plain())) EXPECT_FALSE(strip.seq == 1 && strip.final);
}

TEST_F(Sessions, AUserWhoKeepsMovingGetsWholeFramesOfTheirOwnViews) {
  Client client(port);
  int frames = 0;
  for (size_t read = 0; frames < 30; ++read) {
    const uint32_t seq = client.seq + 1;
    client.look(with(plain(1000, 400 + static_cast<int>(seq % 2)), {{"target", {0, 0, seq % 2 * 10}}}));
    client.until([&] { return client.strips.size() > read; });
    const StripHeader strip = client.strips.back();
    EXPECT_EQ(strip.frameHeight, 400 + strip.seq % 2);
    EXPECT_EQ(client.canvas.hue(0, strip.rect.top), strip.seq % 2 ? 'b' : 'g');
    if (read > 0) {
      EXPECT_GE(strip.seq, client.strips[read - 1].seq);
    }
    frames += strip.last;
  }
}

TEST_F(Sessions, ABadMessageGetsAnErrorAndChangesNothing) {
  Client client(port);
  client.frame(plain(64, 32));
  client.socket.send("{");
  client.socket.send("x", wire::kBinary);
  client.send({{"type", "ack"}, {"strips", 1000}});
  client.send({{"type", "hello"}, {"protocol", 1}});
  for (int count = 0; count < 4; ++count) EXPECT_EQ(client.take("error")["code"], "bad_message");
  for (const json& bad : {json{{"eye", {0, 0, 0}}}, json{{"height", 16000}, {"samples", 4}}, json{{"seq", 1}}}) {
    client.look(with({{"width", 1000}}, bad));
    const json error = client.take("error");
    EXPECT_EQ(error["code"], "bad_view");
    EXPECT_EQ(error["seq"], bad.value("seq", client.seq));
  }
  EXPECT_EQ(client.frame(json::object()).back().frameWidth, 64);
  client.socket.send(std::string(600000, ' '));
  EXPECT_EQ(client.awaitClose(), 1009);
}

TEST_F(Sessions, HelloIsRefusedWithItsCause) {
  start({.maxUsers = 1});
  const auto refusal = [&](const json& hello) {
    Client client(port, nullptr);
    client.send(with({{"type", "hello"}, {"protocol", 1}}, hello));
    EXPECT_EQ(client.awaitClose(), 1008);
    return client.take("error")["code"];
  };
  EXPECT_EQ(refusal({{"scene", "elsewhere"}}), "unknown_scene");
  EXPECT_EQ(refusal({{"protocol", 2}}), "bad_protocol");
  {
    const Client only(port);
    EXPECT_EQ(refusal(json::object()), "server_full");
  }
  awaitMetric("scancast_users", 0);
  EXPECT_EQ(Client(port).welcome["scene"]["name"], "walls");
}

TEST_F(Sessions, PickAndProbeCastRays) {
  Client client(port);
  client.look(plain(101, 101));
  client.send({{"type", "pick"}, {"id", 7}, {"x", 50}, {"y", 50}});
  const json picked = client.take("picked");
  EXPECT_EQ(picked["id"], 7);
  EXPECT_EQ(picked["name"], "object 0");
  EXPECT_NEAR(picked["point"][0], 0, 1e-9);
  EXPECT_EQ(picked["normal"][2], 1);
  const json ray{{"origin", {1, 2, 3}}, {"direction", {0, 0, -2}}, {"length", 4}};
  client.send({{"type", "probe"}, {"id", "p"}, {"rays", {ray, with(ray, {{"length", 2}})}}});
  const json hits = client.take("probed")["hits"];
  EXPECT_NEAR(hits[0]["distance"], 3, 1e-9);
  EXPECT_TRUE(hits[1].is_null());
}

TEST_F(Sessions, UsersSeeEachOtherComePointAndGo) {
  Client one(port, {{"name", "<b>One</b>"}, {"color", "102030"}});
  {
    Client other(port);
    json users;
    while ((users = other.take("users")["users"]).size() < 2) continue;
    EXPECT_EQ(users[0], with(users[0], {{"user", one.id}, {"name", "<b>One</b>"}, {"color", "102030"}}));
    other.frame(with(plain(), {{"eye", {1, 2, 3}}}));
    other.send({{"type", "point"}, {"position", {4, 5, 6}}});
    EXPECT_EQ(one.take("pointed")["position"], (json{4, 5, 6}));
    one.send({{"type", "locate"}, {"id", "l"}, {"user", other.id}});
    EXPECT_EQ(one.take("located")["eye"], (json{1, 2, 3}));
    one.texts.clear();
  }
  EXPECT_EQ(one.take("users")["users"].size(), 1);
}

TEST_F(Sessions, EditsReachEveryoneAndApplyOnce) {
  Client one(port), other(port);
  const json edit = with({{"type", "edit"}, {"id", "e"}}, redBox("b", {0, 0, 1}));
  one.send(edit);
  const json edited = other.take("edited");
  EXPECT_EQ(one.take("edited"), edited);
  one.send(edit);
  EXPECT_EQ(one.take("edited"), edited);
  other.send({{"type", "edit"}, {"id", "f"}, {"op", "hide"}, {"object", "nothing"}});
  EXPECT_EQ(other.take("error")["id"], "f");
  other.edit({{"op", "note"}, {"object", "n"}, {"text", "Here"}, {"position", {0, 0, 2}}});
  EXPECT_EQ(one.take("notes")["notes"][0]["text"], "Here");
  one.frame(plain());
  EXPECT_EQ(one.take("tags")["tags"][0]["object"], "n");
}

TEST_F(Sessions, AClientThatAsksForExactFramesGetsNoOthers) {
  Client client(port);
  client.look({{"width", 320}, {"height", 180}, {"exact", true}});
  for (int step = 0; step < 5; ++step) client.frame({{"eye", {step, 0, 5}}});
  for (const StripHeader& strip : client.strips) EXPECT_TRUE(strip.final && strip.frameWidth == 320);
  EXPECT_FALSE(client.frame({{"exact", false}}).front().final);
  client.look({{"exact", "yes"}});
  EXPECT_EQ(client.take("error")["code"], "bad_message");
}

TEST_F(Sessions, AStalledReaderHoldsNobodyBackAndLeavingEndsItsWork) {
  Client walker(port);
  {
    Client stalled(port);
    stalled.look(with(plain(8000, 4000), {{"quality", 100}, {"eye", {9, 3, 5}}}));
    for (int step = 0; step < 10; ++step) walker.frame(with(plain(), {{"eye", {step, 0, 5}}}));
  }
  awaitMetric("scancast_users", 1);
  awaitMetric("scancast_jobs", 0);
}

TEST_F(Sessions, DrainingTellsViewersToReconnect) {
  Client client(port);
  client.frame(plain());
  const std::jthread stopper([&] { server.reset(); });
  EXPECT_EQ(client.awaitClose(), 1012);
}

TEST_F(Sessions, TheClientOfTheProtocolPageWorks) {
  std::string page;
  std::getline(std::ifstream(SCANCAST_SOURCE "/docs/protocol.md"), page, '\0');
  const size_t begin = page.find("```python\n") + 10;
  std::ofstream(folder / "client.py") << page.substr(begin, page.find("```", begin) - begin);
  const std::string command =
      fmt::format("cd '{}' && /usr/bin/python3 client.py ws://127.0.0.1:{}/ws", folder.string(), port);
  ASSERT_EQ(shell(command), 0);
  const char* check =
      R"(from PIL import Image; r, g, b = Image.open("view.png").getpixel((320, 350)); assert g > r + b)";
  EXPECT_EQ(shell(fmt::format("cd '{}' && /usr/bin/python3 -c '{}'", folder.string(), check)), 0);
}

TEST_F(Sessions, LoadReportsWhatItsUsersGot) {
  start({.maxUsers = 3, .viewToken = "look"});
  const LoadReport report =
      runLoad({.url = server->url() + "#token=look", .users = 4, .seconds = 1.5, .view = {{"size", "64x48"}}});
  EXPECT_EQ(report.users, 3);
  EXPECT_EQ(report.refused, 1);
  EXPECT_GT(report.frames, 0);
  EXPECT_EQ(report.medianWidth, 64);
  EXPECT_EQ(json::parse(loadJson(report))["frames"], report.frames);
  EXPECT_THROW(runLoad({.url = server->url(), .users = 1}), Error);
}

}  // namespace
}  // namespace scancast
