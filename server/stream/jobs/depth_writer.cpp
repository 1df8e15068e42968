#include "server/stream/jobs/depth_writer.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

namespace scancast {
namespace {

constexpr int kLastCode = 1023;

/// A sample's nearness is `base + code * quantum`.
struct Quantizer {
  double base, quantum;
};

Quantizer quantizerFor(std::span<const float> nearness, const Camera& camera) {
  float least = 1, most = 0;
  for (const float value : nearness) {
    if (value > 0) least = std::min(least, value);
    most = std::max(most, value);
  }
  if (most == 0) return {0, 1};
  if (!camera.orthographic()) return {0, static_cast<double>(most) / kLastCode};
  // Steps that are finer than a quarter of a pixel would cost bytes and show nothing.
  const double finest = camera.nearness(0) - camera.nearness(camera.sampleSize() / 4);
  const double quantum = std::max(finest, static_cast<double>(most - least) / (kLastCode - 1));
  return {least - quantum, quantum};
}

/// The same line in what a client can know: the inverse of the depth, or its negative in an orthographic view.
std::array<float, 2> inModelUnits(const Quantizer& quantizer, const Camera& camera) {
  if (!camera.orthographic()) return {0, static_cast<float>(quantizer.quantum / camera.nearDepth())};
  const double base = -camera.depth(quantizer.base);
  return {static_cast<float>(base), static_cast<float>(-camera.depth(quantizer.base + quantizer.quantum) - base)};
}

void appendSigned(int value, std::vector<uint8_t>& bytes) {
  unsigned rest = value < 0 ? -2 * value - 1 : 2 * value;
  for (; rest >= 128; rest >>= 7) bytes.push_back(rest | 128);
  bytes.push_back(rest);
}

}  // namespace

int depthStep(int width, int height) {
  const int64_t pixels = int64_t{width} * height;
  if (pixels < 200'000) return 4;
  return pixels > 1'800'000 ? 16 : 8;
}

Rect depthSamplesIn(const Rect& pixels, int step) {
  const auto first = [&](int edge) { return (edge + step - 1) / step; };
  return {first(pixels.left), first(pixels.top), first(pixels.right), first(pixels.bottom)};
}

std::vector<float> nearestInCells(std::span<const float> probes, const Rect& pixels, int step) {
  const Rect fine = depthSamplesIn(pixels, probeStep(step)), coarse = depthSamplesIn(pixels, step);
  const int shift = std::countr_zero(static_cast<unsigned>(step / probeStep(step)));
  std::vector<float> samples(static_cast<size_t>(coarse.width()) * coarse.height());
  for (int y = 0; y < fine.height(); ++y) {
    const float* from = &probes[static_cast<size_t>(y) * fine.width()];
    float* to = &samples[static_cast<size_t>(y >> shift) * coarse.width()];
    for (int x = 0; x < fine.width(); ++x) to[x >> shift] = std::max(to[x >> shift], from[x]);
  }
  return samples;
}

DepthWriter::DepthWriter()
    : deflater_(new z_stream{}, [](z_stream* stream) {
        deflateEnd(stream);
        delete stream;
      }) {
  // A strip has a few thousand samples, so small tables do, and are quick to clear.
  constexpr int kLevel = 3, kWindowBits = 12, kMemoryLevel = 6;
  if (deflateInit2(deflater_.get(), kLevel, Z_DEFLATED, kWindowBits, kMemoryLevel, Z_RLE) != Z_OK) {
    throw std::bad_alloc();
  }
}

std::vector<uint8_t> DepthWriter::encode(std::span<const float> nearness, int columns, const Camera& camera) {
  const Quantizer quantizer = quantizerFor(nearness, camera);
  codes_.clear();
  for (const float value : nearness) {
    const auto code = static_cast<int>(std::lround((value - quantizer.base) / quantizer.quantum));
    codes_.push_back(value > 0 ? std::clamp(code, 1, kLastCode) : 0);
  }

  // Nearness is linear across a flat face, so three neighbours predict a sample there exactly.
  residuals_.clear();
  const auto at = [&](int x, int y) { return x < 0 || y < 0 ? 0 : codes_[y * columns + x]; };
  for (int y = 0; y < std::ssize(codes_) / columns; ++y) {
    for (int x = 0; x < columns; ++x)
      appendSigned(at(x, y) - at(x - 1, y) - at(x, y - 1) + at(x - 1, y - 1), residuals_);
  }

  const std::array<float, 2> scale = inModelUnits(quantizer, camera);
  z_stream& stream = *deflater_;
  deflateReset(&stream);
  std::vector<uint8_t> bytes(sizeof scale + deflateBound(&stream, residuals_.size()));
  std::memcpy(bytes.data(), scale.data(), sizeof scale);
  stream.next_in = residuals_.data();
  stream.avail_in = residuals_.size();
  stream.next_out = bytes.data() + sizeof scale;
  stream.avail_out = bytes.size() - sizeof scale;
  deflate(&stream, Z_FINISH);
  return {bytes.begin(), bytes.end() - stream.avail_out};
}

}  // namespace scancast
