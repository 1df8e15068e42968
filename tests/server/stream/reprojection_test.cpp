#include <zlib.h>

#include <numbers>

#include "server/stream/jobs/depth_writer.hpp"
#include "tests/server/support/served.hpp"

namespace scancast {
namespace {

using Reprojection = Served;

/// The nearness of each sample of a depth strip, read as docs/reprojection.md says. NaN is nothing.
std::vector<double> readDepth(const Rect& samples, const std::string& payload) {
  std::array<float, 2> scale{};
  std::memcpy(scale.data(), payload.data(), sizeof scale);
  std::vector<uint8_t> bytes(size_t{2} * samples.width() * samples.height());
  uLongf size = bytes.size();
  EXPECT_EQ(uncompress(bytes.data(), &size, reinterpret_cast<const Bytef*>(&payload[8]), payload.size() - 8), Z_OK);
  std::map<std::pair<int, int>, int> codes;
  std::vector<double> values;
  size_t next = 0;
  for (int y = 0; y < samples.height(); ++y) {
    for (int x = 0; x < samples.width(); ++x) {
      int folded = bytes[next++];
      if (folded >= 128) folded += 128 * (bytes[next++] - 1);
      const int code =
          codes[{x - 1, y}] + codes[{x, y - 1}] - codes[{x - 1, y - 1}] + (folded % 2 ? -(folded + 1) / 2 : folded / 2);
      codes[{x, y}] = code;
      values.push_back(code == 0 ? NAN : static_cast<double>(scale[0]) + code * static_cast<double>(scale[1]));
    }
  }
  EXPECT_EQ(next, size);
  return values;
}

/// All samples that a client has had of one frame, which must be whole.
std::vector<double> depthOfFrame(const Client& client, uint32_t frame) {
  std::vector<double> all;
  for (const auto& [header, payload] : client.depths) {
    if (header.frame == frame) std::ranges::copy(readDepth(header.rect, payload), std::back_inserter(all));
  }
  return all;
}

json warped(const json& fields) {
  return with(with(plain(), {{"reproject", true}}), fields);
}

TEST_F(Reprojection, DepthIsThatOfTheWallAtEachSample) {
  for (const double ortho : {0.0, 4.0}) {
    Client client(port);
    const auto strips = client.frame(warped({{"eye", {-3, 0, 4}}, {"fov", 30}, {"ortho", ortho}}));
    EXPECT_EQ(client.take("frame")["depth_step"], 8);
    const std::vector<double> samples = depthOfFrame(client, strips.back().frame);
    ASSERT_EQ(samples.size(), 80 * 45);
    for (size_t index = 0; index < samples.size(); ++index) {
      // The wall is nearest at the left of each cell.
      const double across = (static_cast<double>(index % 80) * 8 + 0.5 - 320) / 360;
      const double slope = across * 2 * std::tan(std::numbers::pi / 12);
      const double depth = ortho > 0 ? 5 + 0.75 * across * ortho : 4 / (0.8 - 0.6 * slope);
      ASSERT_NEAR(ortho > 0 ? -samples[index] : 1 / samples[index], depth, 0.015) << index;
    }
  }
}

TEST(DepthWriter, GivesTheSameSamplesWithAndWithoutCompression) {
  const Camera camera({.eye = {0, 0, 5}}, 640, 360, {dvec3(-1), dvec3(1)});
  std::vector<float> nearness(80 * 45);
  for (size_t index = 0; index < nearness.size(); ++index)
    nearness[index] = index % 7 ? 1e-6F * (index % 90 + 1) : 1e-4F;
  DepthWriter writer;
  std::vector<std::string> payloads;
  for (const bool compressed : {true, false, true}) {
    const std::vector<uint8_t> bytes = writer.encode(nearness, 80, camera, compressed);
    const std::vector<double> samples = readDepth({0, 0, 80, 45}, payloads.emplace_back(bytes.begin(), bytes.end()));
    for (size_t index = 0; index < samples.size(); ++index)
      ASSERT_NEAR(samples[index] * camera.nearDepth(), nearness[index], 1e-7) << index;
  }
  EXPECT_EQ(payloads[0], payloads[2]);
  EXPECT_LT(payloads[0].size(), payloads[1].size());
}

TEST_F(Reprojection, APredictedFrameIsWiderSaysItsCameraAndIsFollowedByTheTruePicture) {
  Client client(port), plainClient(port);
  client.frame(warped({{"predicted", {{"eye", {0, 0, 4}}, {"margin", {0.25, 0.5}}}}}));
  const json predicted = client.take("frame");
  EXPECT_EQ(predicted["kind"], "predicted");
  EXPECT_EQ(predicted["eye"], json({0, 0, 4}));
  EXPECT_NEAR(std::tan(predicted["fov"].get<double>() * std::numbers::pi / 360), 1.5 / std::sqrt(3), 1e-9);
  EXPECT_EQ(predicted["area"], json({0, 0, 800, 540}));
  EXPECT_FALSE(client.strips.front().final);
  EXPECT_NEAR(depthOfFrame(client, 1).at(50), 0.25, 1e-3);
  EXPECT_EQ(client.take("frame")["eye"], json({0, 0, 5}));

  plainClient.frame(with(plain(), {{"predicted", {{"eye", {0, 0, 4}}, {"margin", {0.25, 0.5}}}}}));
  EXPECT_EQ(plainClient.canvas.differenceFrom(client.canvas), 0);
  plainClient.settle();
  EXPECT_TRUE(plainClient.depths.empty());
  EXPECT_EQ(plainClient.strips.back().frame, 1);
  for (const json& text : plainClient.texts) EXPECT_NE(text["type"], "frame");
}

TEST_F(Reprojection, TheSurroundComesOnceForAPlaceAndAgainAfterAnEdit) {
  Client client(port);
  const auto takeSurround = [&] {
    std::set<json> targets;
    while (targets.size() < 6) {
      if (json frame = client.take("frame"); frame["kind"] == "surround") targets.insert(frame["target"]);
    }
    client.settle();
    return targets;
  };
  client.frame(warped(json::object()));
  EXPECT_TRUE(takeSurround().contains(json({0, 5, 5})));
  client.frame({{"target", {1, 0, 0}}});
  client.settle();
  EXPECT_TRUE(client.strips.back().final);
  client.edit(redBox("behind", {0, 0, 8}));
  takeSurround();
  EXPECT_FALSE(client.strips.back().final);
}

TEST_F(Reprojection, TheOperatorCanWithholdDepth) {
  start({.sendsDepth = false});
  Client client(port);
  client.frame(warped(json::object()));
  EXPECT_TRUE(client.take("frame")["depth_step"].is_null());
  client.settle();
  EXPECT_TRUE(client.depths.empty());
}

TEST_F(Reprojection, AFollowerWhoDoesNotReprojectSeesTheLeadersTruePose) {
  Client leader(port), follower(port);
  follower.send({{"type", "follow"}, {"user", leader.id}});
  follower.frame(plain());
  const size_t before = follower.strips.size();
  leader.look(warped({{"target", {0, 0, 10}}, {"predicted", {{"target", {0, 0, 0}}, {"margin", {0.5, 0}}}}}));
  follower.until([&] { return follower.strips.size() > before && follower.strips.back().last; });
  EXPECT_EQ(follower.canvas.width, 640);
  EXPECT_EQ(follower.canvas.hue(320, 180), 'b');
}

TEST_F(Reprojection, ABadPredictionIsRefusedByName) {
  Client client(port);
  for (const json& bad : {json(3), json{{"margin", {0, 2}}}, json{{"margin", 0.1}}, json{{"eye", {0, 0, 0}}}}) {
    client.look(warped({{"predicted", bad}}));
    EXPECT_EQ(client.take("error")["seq"], client.seq);
  }
  EXPECT_TRUE(client.strips.empty());
}

}  // namespace
}  // namespace scancast
