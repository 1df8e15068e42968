#include "core/shading/lines/selection_outline.hpp"

#include <bit>

#include "core/shading/look.hpp"

namespace scancast {

void SelectionOutline::begin(int left, int width, int height) {
  left_ = left;
  height_ = height;
  radius_ = radius(height);
  inPicture_ = 0;
  covered_.assign(width, 0);
}

void SelectionOutline::add(const Band* band, int top) {
  const uint64_t rows = top < 0 ? 0 : (uint64_t{1} << std::clamp(height_ - top, 0, kBandRows)) - 1;
  inPicture_ = inPicture_ >> kBandRows | rows << 2 * kBandRows;
  for (uint64_t& bits : covered_) bits >>= kBandRows;
  for (int index = 0; band && index < band->width(); ++index) {
    uint64_t bits = 0;
    for (int lane = 0; lane < kBandRows; ++lane) {
      bits |= uint64_t{band->columns[index].surface[lane] != kNoSurface} << lane;
    }
    covered_[band->left - left_ + index] |= (bits & rows) << 2 * kBandRows;
  }
}

bool SelectionOutline::touches(const PixelBlock& block) const {
  const uint64_t rows = ((uint64_t{1} << (kBandRows + 2 * radius_)) - 1) << (kBandRows - radius_) & inPicture_;
  uint64_t some = 0, all = rows;
  for (int x = block.left - radius_; x < block.left + block.width + radius_; ++x) {
    some |= column(x) & rows;
    all &= column(x);
  }
  return some != 0 && all != rows;
}

void SelectionOutline::draw(const PixelBlock& block, Colours& colours) const {
  const int side = 2 * radius_ + 1;
  for (int index = 0; index < block.width * kBandRows; ++index) {
    const int x = block.left + index / kBandRows;
    const uint64_t rows = ((uint64_t{1} << side) - 1) << (kBandRows + index % kBandRows - radius_) & inPicture_;
    int count = 0;
    for (int beside = x - radius_; beside <= x + radius_; ++beside) count += std::popcount(column(beside) & rows);
    const int fewer = std::min(count, side * std::popcount(rows) - count);
    // Beside a straight edge, the outermost pixels get half the ink and the others all.
    if (fewer > 0) colours.ink(index, kSelectionColour, std::min(1.0F, static_cast<float>(fewer) / (2.0F * side)));
  }
}

}  // namespace scancast
