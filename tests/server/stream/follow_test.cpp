#include "tests/server/support/served.hpp"

namespace scancast {
namespace {

using Following = Served;

void follow(Client& follower, const Client& leader, const json& view) {
  follower.send({{"type", "follow"}, {"user", leader.id}});
  EXPECT_EQ(follower.take("following")["user"], leader.id);
  follower.frame(view);
}

TEST_F(Following, FollowersGetTheLeadersViewAtTheirOwnSizes) {
  Client leader(port), same(port), small(port), square(port);
  leader.frame(plain());
  follow(same, leader, plain());
  follow(small, leader, plain(320, 180));
  follow(square, leader, plain(800, 800));
  leader.jpegs.clear();
  same.jpegs.clear();
  leader.frame({{"target", {0, 0, 10}}});
  for (Client* follower : {&same, &small, &square}) follower->nextFinal();
  EXPECT_TRUE(same.jpegs == leader.jpegs);
  EXPECT_EQ(small.canvas.width, 320);
  EXPECT_EQ(small.canvas.hue(319, 179), 'b');
  EXPECT_EQ(square.canvas.hue(400, 160), 'k');
  EXPECT_EQ(square.canvas.hue(400, 190), 'b');
  EXPECT_EQ(square.canvas.hue(400, 640), 'k');
  EXPECT_NEAR(square.take("camera")["aspect"], 640.0 / 360, 1e-9);

  leader.edit(redBox("b", {0, 0, 8}));
  for (Client* user : {&leader, &same, &small, &square}) {
    EXPECT_GT(user->nextFinal().front().rect.left, 0);
    EXPECT_EQ(user->canvas.hue(user->canvas.width / 2, user->canvas.height / 2), 'r');
  }
}

TEST_F(Following, ASlowFollowerHoldsNobodyBackAndCatchesUp) {
  Client leader(port), slow(port), quick(port);
  leader.frame(plain());
  follow(slow, leader, plain(320, 180));
  follow(quick, leader, plain());
  for (int step = 0; step < 10; ++step) {
    leader.frame({{"target", {step, 0, step == 9 ? 100 : 0}}});
    quick.nextFinal();
  }
  EXPECT_EQ(quick.canvas.hue(100, 100), 'b');
  slow.until([&] { return slow.strips.back().last && slow.canvas.hue(100, 100) == 'b'; });
}

TEST_F(Following, ASlowLeaderDoesNotHoldFollowersBack) {
  Client leader(port), follower(port);
  leader.acknowledges = false;
  leader.frame(plain());
  follow(follower, leader, plain());
  leader.settle();
  leader.look({{"target", {0, 0, 10}}});
  follower.nextFinal();
  EXPECT_EQ(follower.canvas.hue(100, 100), 'b');
}

TEST_F(Following, ChainsLeadToTheirEndAndEndWhenTheLeaderLeaves) {
  Client middle(port), last(port);
  {
    Client leader(port);
    leader.frame(with(plain(), {{"target", {0, 0, 10}}}));
    follow(middle, leader, plain());
    follow(last, middle, plain());
    EXPECT_EQ(last.canvas.hue(100, 100), 'b');
    leader.send({{"type", "follow"}, {"user", last.id}});
    EXPECT_EQ(leader.take("error")["code"], "bad_follow");
    leader.send({{"type", "follow"}, {"user", "nobody"}});
    EXPECT_EQ(leader.take("error")["code"], "unknown_user");
  }
  EXPECT_TRUE(middle.take("following")["user"].is_null());
  middle.frame(json::object());
  EXPECT_EQ(middle.canvas.hue(100, 100), 'b');
  middle.frame({{"target", {0, 0, 0}}});
  last.until([&] { return last.canvas.hue(100, 100) == 'g'; });
}

TEST_F(Following, AVideoPlayerGetsWholeFramesUntilTheLeaderLeaves) {
  wire::Connection player(port);
  {
    Client leader(port);
    leader.frame(plain());
    player.write(wire::requestText("GET /api/scenes/walls/stream.mjpg?width=320&height=180&follow=" + leader.id));
    EXPECT_TRUE(wire::readHead(player).has("multipart/x-mixed-replace"));
    const auto nextPicture = [&] {
      while (!wire::readChunk(player).starts_with("Content-Type: image/jpeg")) continue;
      return Canvas::decode(wire::readChunk(player));
    };
    EXPECT_EQ(nextPicture().hue(319, 179), 'g');
    leader.frame({{"target", {0, 0, 10}}});
    while (nextPicture().hue(319, 179) != 'b') continue;
  }
  while (!wire::readChunk(player).empty()) continue;
  EXPECT_EQ(wire::request(port, "GET /api/scenes/walls/stream.mjpg?follow=nobody").status, 404);
}

}  // namespace
}  // namespace scancast
