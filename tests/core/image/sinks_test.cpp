#include <gtest/gtest.h>
#include <webp/encode.h>

#include "core/error.hpp"
#include "core/image/jpeg_sink.hpp"
#include "core/image/pfm_sink.hpp"
#include "core/image/resampler.hpp"
#include "tests/support/pictures.hpp"

namespace scancast::pictures {
namespace {

Canvas waves(int width, int height) {
  return {width, height, [](int x, int y) {
            return Rgb(128 + 127 * std::sin(x / 17.0), 128 + 127 * std::sin(y / 23.0),
                       128 + 127 * std::cos((x + y) / 31.0));
          }};
}

std::vector<uint8_t> jpegOf(const Canvas& picture, int quality, int rowsAtOnce = 16) {
  std::vector<uint8_t> file;
  JpegSink sink;
  sink.begin(picture.width, picture.height, quality, file);
  picture.writeTo(sink, rowsAtOnce);
  EXPECT_TRUE(sink.complete());
  return file;
}

Canvas resampled(const Canvas& picture, int width, int height) {
  Canvas result;
  Resampler resampler(picture.width, picture.height, width, height, result);
  picture.writeTo(resampler, 7);
  EXPECT_EQ(std::pair(result.width, result.height), std::pair(width, height));
  return result;
}

TEST(JpegSink, EncodesAnySize) {
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 33}, {31, 16}, {33, 17}, {200, 75}, {65500, 1}}) {
    for (const int quality : {85, 95}) {
      const Canvas picture = waves(width, height), decoded(decodeImage(jpegOf(picture, quality)));
      ASSERT_EQ(std::pair(decoded.width, decoded.height), std::pair(width, height));
      EXPECT_GT(psnr(picture, decoded), 36) << width << "x" << height << " at " << quality;
    }
  }
}

TEST(JpegSink, KeepsTheCornersOfTheColourCube) {
  for (int corner = 0; corner < 8; ++corner) {
    const Canvas picture(16, 16, [&](int, int) { return Rgb(corner & 1, corner >> 1 & 1, corner >> 2) * 255; });
    EXPECT_LE(largestDifference(picture, Canvas(decodeImage(jpegOf(picture, 89)))), 3) << corner;
  }
}

TEST(JpegSink, GivesOneFileHoweverRowsArriveAndOnEveryTarget) {
  const Canvas picture = waves(75, 51);
  const std::vector<uint8_t> expected = jpegOf(picture, 80);
  for (const int rowsAtOnce : {1, 3, 51}) EXPECT_EQ(jpegOf(picture, 80, rowsAtOnce), expected);
  forEachTarget([&](const char* target) { EXPECT_EQ(jpegOf(picture, 80), expected) << target; });
}

TEST(JpegSink, CopiedRunsOfOneColourEqualEncodedOnes) {
  // Runs of every length, between noise that shifts the bits and fills the output buffer several times.
  const auto runs = [](int x, int y) {
    const int block = x / 16 + y / 16 * 64, place = block % (2 + y / 16 % 23);
    return place > 0 ? Rgb(block / 40 * 67 % 256, 0, 255) : Rgb(x * y % 251, x * x % 241, (x ^ y) % 256);
  };
  // The higher picture has too many blocks to be given to the library singly.
  const std::vector<uint8_t> copied = jpegOf({1024, 1008, runs}, 85), encoded = jpegOf({1024, 1024, runs}, 85);
  constexpr size_t kHeader = 700, kEnd = 4;
  ASSERT_GT(copied.size(), 65536);
  EXPECT_TRUE(std::equal(copied.begin() + kHeader, copied.end() - kEnd, encoded.begin() + kHeader));
  const Image decoded = decodeImage(copied);
  EXPECT_EQ(std::pair(decoded.width, decoded.height), std::pair(1024, 1008));
}

TEST(JpegSink, StreamsAndRecoversFromAFailedOutput) {
  const Canvas large = waves(2000, 900), small = waves(40, 40);
  JpegSink sink;
  sink.begin(large.width, large.height, 95, [](std::span<const uint8_t>) { throw Error("full", "the disk is full"); });
  EXPECT_THROW(large.writeTo(sink), Error);
  EXPECT_FALSE(sink.complete());

  std::vector<uint8_t> file;
  sink.begin(small.width, small.height, 80, file);
  small.writeTo(sink);
  EXPECT_EQ(file, jpegOf(small, 80));
  EXPECT_THROW(sink.begin(65501, 1, 80, file), Error);
}

TEST(PngSink, LosesNothing) {
  const Canvas picture = waves(45, 37), decoded(decodeImage(picture.png()));
  EXPECT_EQ(largestDifference(picture, decoded), 0);
  EXPECT_FALSE(decoded.hasAlpha);
}

TEST(PfmSink, StoresRowsBottomUp) {
  std::string file;
  PfmSink sink(2, 2, [&](uint64_t offset, std::span<const uint8_t> bytes) {
    file.resize(std::max<size_t>(file.size(), offset + bytes.size()));
    std::memcpy(&file[offset], bytes.data(), bytes.size());
  });
  sink.write(std::vector<float>{1, 2});
  sink.write(std::vector<float>{3, 4});
  const float stored[] = {3, 4, 1, 2};
  EXPECT_EQ(file, "Pf\n2 2\n-1.0\n" + std::string(reinterpret_cast<const char*>(stored), sizeof stored));
}

TEST(Resampler, AveragesByArea) {
  // Four pixels become three, so each new one takes a quarter, a half or three quarters from its second.
  const Canvas picture(40, 20, [](int x, int y) { return Rgb(x % 4 * 80, y % 4 * 80, 200); });
  const Canvas expected(30, 15, [](int x, int y) { return Rgb(20 + x % 3 * 100, 20 + y % 3 * 100, 200); });
  forEachTarget(
      [&](const char* target) { EXPECT_EQ(largestDifference(resampled(picture, 30, 15), expected), 0) << target; });
  EXPECT_EQ(largestDifference(resampled(picture, 40, 20), picture), 0);
  EXPECT_EQ(largestDifference(resampled(resampled(picture, 80, 40), 40, 20), picture), 0);
}

TEST(Resampler, KeepsTheShapeBetweenBars) {
  const Canvas white(64, 32, [](int, int) { return Rgb(255); });
  const Canvas tall(40, 60, [](int, int y) { return Rgb(y >= 20 && y < 40 ? 255 : 0); });
  const Canvas wide(100, 25, [](int x, int) { return Rgb(x >= 25 && x < 75 ? 255 : 0); });
  EXPECT_EQ(largestDifference(resampled(white, 40, 60), tall), 0);
  EXPECT_EQ(largestDifference(resampled(white, 100, 25), wide), 0);
  EXPECT_EQ(resampled(white, 1, 1).at(0, 0), Rgb(255));
}

TEST(Decode, ReadsWebpAndPnm) {
  const uint32_t texels[] = {0xFF0000FF, 0x8000FF00};
  uint8_t* file = nullptr;
  const size_t size = WebPEncodeLosslessRGBA(reinterpret_cast<const uint8_t*>(texels), 2, 1, 8, &file);
  const Image image = decodeImage({file, size});
  WebPFree(file);
  EXPECT_TRUE(image.hasAlpha);
  EXPECT_EQ(image.pixels, std::vector<uint32_t>(texels, texels + 2));

  const std::string pnm = "P6\n1 1\n255\nabc";
  EXPECT_EQ(Canvas(decodeImage(std::vector<uint8_t>(pnm.begin(), pnm.end()))).at(0, 0), Rgb('a', 'b', 'c'));
}

TEST(Decode, RefusesBrokenAndVastPictures) {
  std::vector<uint8_t> png = waves(50, 50).png(), jpeg = jpegOf(waves(50, 50), 80);
  png.resize(png.size() / 2);
  jpeg.resize(30);
  EXPECT_THROW(decodeImage(png), Error);
  EXPECT_THROW(decodeImage(jpeg), Error);
  for (const std::string text : {"", "RIFF1234WEBP", "<!DOCTYPE html>", "P6\n20000 20000\n255\n"}) {
    EXPECT_THROW(decodeImage(std::vector<uint8_t>(text.begin(), text.end())), Error) << text;
  }
}

}  // namespace
}  // namespace scancast::pictures
