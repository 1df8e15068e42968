#include "server/stream/jobs/tiles.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <array>
#include <cstring>

namespace scancast {
namespace {

uint32_t hashPixels(const uint8_t* pixels, int count, uint32_t seed) {
  std::array<uint32_t, kTileSide> colors{};
  std::memcpy(colors.data(), pixels, sizeof(uint32_t) * count);
  for (uint32_t& color : colors) color &= 0xffffff;  // The fourth byte means nothing.
  return std::max(1U, static_cast<uint32_t>(XXH3_64bits_withSeed(colors.data(), sizeof colors, seed)));
}

}  // namespace

void markTiles(TileMask& mask, const Rect& rect) {
  const Rect inside = rect.intersection(mask.area());
  if (inside.empty()) return;
  for (int y = inside.top / kTileSide * kTileSide; y < inside.bottom; y += kTileSide) {
    for (int x = inside.left / kTileSide * kTileSide; x < inside.right; x += kTileSide) mask.at(x, y) = 1;
  }
}

void addRuns(const Rect& row, const std::function<bool(int x)>& marked, std::vector<Rect>& runs) {
  bool inRun = false;
  for (int x = row.left; x < row.right; x += kTileSide) {
    const bool wasInRun = inRun;
    inRun = marked(x);
    if (inRun && !wasInRun) runs.push_back({x, row.top, x, row.bottom});
    if (inRun) runs.back().right = std::min(x + kTileSide, row.right);
  }
}

std::vector<Rect> markedRuns(const TileMask& mask) {
  const Rect area = mask.area();
  std::vector<Rect> runs;
  for (int y = 0; y < area.bottom; y += kTileSide) {
    const auto marked = [&](int x) { return mask.at(x, y) != 0; };
    addRuns({0, y, area.right, std::min(y + kTileSide, area.bottom)}, marked, runs);
  }
  return runs;
}

void hashRows(const Rows& rows, int left, int top, TileHashes& hashes) {
  for (int row = 0; row < rows.count; ++row) {
    const uint8_t* pixels = rows.pixels + row * rows.stride;
    for (int x = 0; x < rows.width; x += kTileSide) {
      uint32_t& hash = hashes.at(left + x, top + row);
      hash = hashPixels(pixels + 4 * x, std::min(kTileSide, rows.width - x), (top + row) % kTileSide == 0 ? 1 : hash);
    }
  }
}

}  // namespace scancast
