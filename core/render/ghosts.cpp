#include "core/render/ghosts.hpp"

#include <algorithm>

namespace scancast {
namespace {

uint32_t lanesWithGhosts(const Column& whole, const Column& shown) {
  uint32_t lanes = 0;
  for (int lane = 0; lane < kBandRows; ++lane) {
    const bool nearer = whole.nearness[lane] > shown.nearness[lane] && whole.surface[lane] != shown.surface[lane];
    lanes |= uint32_t{nearer} << lane;
  }
  return lanes;
}

}  // namespace

void addGhosts(const Band& whole, Band& band) {
  if (band.fragments.empty()) band.fragments.emplace_back();
  for (int column = 0; column < band.width(); ++column) {
    const Column& ghosts = whole.columns[column];
    uint32_t lanes = lanesWithGhosts(ghosts, band.columns[column]);
    for (uint32_t depth = 0, before = 0; lanes != 0 && depth < Band::kMostFragments; ++depth) {
      const auto link = [&]() -> uint32_t& {
        return before == 0 ? band.firstFragments[column] : band.fragments[before].next;
      };
      if (link() == 0) {
        link() = static_cast<uint32_t>(band.fragments.size());
        std::ranges::fill(band.fragments.emplace_back(Fragments{}).coverage, 0xFFFF);
      }
      before = link();
      Fragments& level = band.fragments[before];
      for (int lane = 0; lane < kBandRows; ++lane) {
        if (!(lanes >> lane & 1) || level.surface[lane] != kNoSurface) continue;
        level.surface[lane] = ghosts.surface[lane];
        level.nearness[lane] = ghosts.nearness[lane];
        lanes &= ~(1U << lane);
      }
    }
  }
}

}  // namespace scancast
