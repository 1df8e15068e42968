#include "server/stream/jobs/depth_writer.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

namespace scancast {
namespace {

constexpr int kLastCode = 1023, kLevel = 3;

/// A sample's nearness is `base + code * quantum`.
struct Quantizer {
  double base, quantum;
};

Quantizer quantizerFor(std::span<const float> nearness, const Camera& camera) {
  float most = 0;
  for (const float value : nearness) most = std::max(most, value);
  if (most == 0) return {0, 1};
  if (!camera.orthographic()) return {0, static_cast<double>(most) / kLastCode};
  float least = most;
  for (const float value : nearness) least = value > 0 ? std::min(least, value) : least;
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

/// Takes one or two bytes, and may write both. It has no branch, which could not be foreseen.
uint8_t* appendSigned(int value, uint8_t* bytes) {
  static_assert(4 * kLastCode < 1 << 14);
  const unsigned folded = (2U * value) ^ (value >> 31), longer = folded >= 128;
  bytes[0] = folded | longer << 7;
  bytes[1] = folded >> 7;
  return bytes + 1 + longer;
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
  constexpr int kWindowBits = 12, kMemoryLevel = 6;
  if (deflateInit2(deflater_.get(), kLevel, Z_DEFLATED, kWindowBits, kMemoryLevel, Z_RLE) != Z_OK) {
    throw std::bad_alloc();
  }
}

std::vector<uint8_t> DepthWriter::encode(std::span<const float> nearness, int columns, const Camera& camera,
                                         bool compressed) {
  const Quantizer quantizer = quantizerFor(nearness, camera);
  // The codes have a border of zeros above and to the left.
  const int rows = static_cast<int>(nearness.size()) / columns, pitch = columns + 1;
  codes_.assign(static_cast<size_t>(pitch) * (rows + 1), 0);
  residuals_.resize(2 * nearness.size());
  uint8_t* end = residuals_.data();
  const double perQuantum = 1 / quantizer.quantum;
  for (int y = 0; y < rows; ++y) {
    int* code = &codes_[(y + 1) * pitch + 1];
    int riseBefore = 0;
    for (const float value : nearness.subspan(static_cast<size_t>(y) * columns, columns)) {
      const double steps = std::clamp<double>((value - quantizer.base) * perQuantum + 0.5, 1, kLastCode);
      *code = static_cast<int>(steps) * (value > 0);
      // Nearness is linear across a flat face, so there it rises from the row above by as much as it does to the left.
      const int rise = *code - code[-pitch];
      end = appendSigned(rise - std::exchange(riseBefore, rise), end);
      ++code;
    }
  }

  const std::array<float, 2> scale = inModelUnits(quantizer, camera);
  z_stream& stream = *deflater_;
  deflateReset(&stream);
  deflateParams(&stream, compressed ? kLevel : Z_NO_COMPRESSION, Z_RLE);
  stream.avail_in = end - residuals_.data();
  std::vector<uint8_t> bytes(sizeof scale + deflateBound(&stream, stream.avail_in));
  std::memcpy(bytes.data(), scale.data(), sizeof scale);
  stream.next_in = residuals_.data();
  stream.next_out = bytes.data() + sizeof scale;
  stream.avail_out = bytes.size() - sizeof scale;
  deflate(&stream, Z_FINISH);
  return {bytes.begin(), bytes.end() - stream.avail_out};
}

}  // namespace scancast
