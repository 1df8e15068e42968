#include "server/stream/jobs/depth_writer.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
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
  // The codes have a border of zeros above and to the left.
  const int rows = static_cast<int>(nearness.size()) / columns, pitch = columns + 1;
  codes_.assign(static_cast<size_t>(pitch) * (rows + 1), 0);
  residuals_.clear();
  const double perQuantum = 1 / quantizer.quantum;
  for (int y = 0; y < rows; ++y) {
    auto* code = &codes_[(y + 1) * pitch + 1];
    for (const float value : nearness.subspan(static_cast<size_t>(y) * columns, columns)) {
      const double steps = std::clamp<double>((value - quantizer.base) * perQuantum + 0.5, 1, kLastCode);
      *code = value > 0 ? static_cast<int>(steps) : 0;
      // Nearness is linear across a flat face, so three neighbours predict a sample there exactly.
      appendSigned(*code - code[-1] - code[-pitch] + code[-pitch - 1], residuals_);
      ++code;
    }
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
