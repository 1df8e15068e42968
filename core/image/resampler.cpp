#include "core/image/resampler.hpp"

#include <algorithm>
#include <cassert>

#include "core/image/row_kernels.hpp"

namespace scancast {
namespace {

/// How much of new pixel `to` comes from old pixel `from`, in 256ths that add up exactly.
uint32_t areaWeight(int64_t from, int64_t fromCount, int64_t to, int64_t toCount) {
  const auto upTo = [&](int64_t edge) {
    return (std::clamp<int64_t>(edge * toCount - to * fromCount, 0, fromCount) * 256 + fromCount / 2) / fromCount;
  };
  return upTo(from + 1) - upTo(from);
}

int scaledSide(int64_t side, int64_t numerator, int64_t denominator, int limit) {
  const int64_t scaled = std::max<int64_t>(1, (side * numerator + denominator / 2) / denominator);
  return scaled + 1 >= limit ? limit : static_cast<int>(scaled);  // A bar of one pixel would look like a fault.
}

}  // namespace

Resampler::Resampler(int fromWidth, int fromHeight, int toWidth, int toHeight, RowSink& output)
    : fromWidth_(fromWidth),
      fromHeight_(fromHeight),
      toWidth_(toWidth),
      toHeight_(toHeight),
      innerWidth_(scaledSide(fromWidth, toHeight, fromHeight, toWidth)),
      innerHeight_(scaledSide(fromHeight, toWidth, fromWidth, toHeight)),
      output_(output),
      sums_(size_t{4} * paddedWidth(fromWidth)),
      scaled_(paddedWidth(innerWidth_)),
      band_(static_cast<size_t>(toWidth) * kRowsAtOnce) {
  findTaps();
  averaged_.resize(paddedWidth(fromWidth) + taps_);
}

void Resampler::findTaps() {
  firstTap_.resize(scaled_.size());
  for (int64_t x = 0; x < innerWidth_; ++x) {
    firstTap_[x] = static_cast<int32_t>(x * fromWidth_ / innerWidth_);
    taps_ = std::max(taps_, static_cast<int>(((x + 1) * fromWidth_ - 1) / innerWidth_) + 1 - firstTap_[x]);
  }
  weights_.resize(taps_ * scaled_.size());
  for (int tap = 0; tap < taps_; ++tap) {
    for (int x = 0; x < innerWidth_; ++x) {
      weights_[tap * scaled_.size() + x] = areaWeight(firstTap_[x] + tap, fromWidth_, x, innerWidth_);
    }
  }
}

void Resampler::write(const Rows& rows) {
  assert(rows.width == fromWidth_ && rowsIn_ + rows.count <= fromHeight_);
  addBar((toHeight_ - innerHeight_) / 2);
  for (int index = 0; index < rows.count; ++index) addRow(rows.pixels + index * rows.stride);
  if (rowsIn_ == fromHeight_) addBar(toHeight_);
}

void Resampler::addRow(const uint8_t* pixels) {
  const int64_t row = rowsIn_++;
  for (; innerRows_ < innerHeight_; ++innerRows_) {
    const uint32_t weight = areaWeight(row, fromHeight_, innerRows_, innerHeight_);
    if (weight > 0) addWeighted(pixels, 4 * fromWidth_, weight, sums_.data());
    if ((row + 1) * innerHeight_ < (innerRows_ + int64_t{1}) * fromHeight_) return;
    takeSums(sums_, reinterpret_cast<uint8_t*>(averaged_.data()));
    filterRow(averaged_.data(), firstTap_, weights_, scaled_.data());
    std::copy_n(scaled_.data(), innerWidth_, nextRow() + (toWidth_ - innerWidth_) / 2);
    finishRow();
  }
}

void Resampler::addBar(int untilRow) {
  while (rowsOut_ < untilRow) {
    std::fill_n(nextRow(), toWidth_, 0);
    finishRow();
  }
}

void Resampler::finishRow() {
  const int count = rowsOut_++ % kRowsAtOnce + 1;
  if (count < kRowsAtOnce && rowsOut_ < toHeight_) return;
  output_.write({reinterpret_cast<const uint8_t*>(band_.data()), sizeof(uint32_t) * toWidth_, toWidth_, count});
}

}  // namespace scancast
