// Bilinear samples for a stamp of 4 x 4 pixels. At the nearest mip level they lie within a swatch of 8 x 8 texels,
// which fits four vectors of 16 lanes. Picking texels from those is quicker than fetching each.
#if defined(SCANCAST_SHADING_SWATCHES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_SWATCHES_INL
#undef SCANCAST_SHADING_SWATCHES_INL
#else
#define SCANCAST_SHADING_SWATCHES_INL
#endif

#include "core/shading/textures/texture-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

#if HWY_MAX_BYTES == 64
constexpr int kStampSide = 4, kSwatchSide = MipLayout::kBorder + 1;

/// Texture coordinates at the corner pixels of 16 stamps: upper left, upper right, lower left, lower right.
using StampCorners = std::array<Uvs, 4>;

/// The swatches of 16 stamps.
class Swatches {
 public:
  /// Returns the stamps whose samples their swatches hold.
  HWY_INLINE Mask locate(const StampCorners& corners, const MipLevels& levels, const TextureMapping& mapping) {
    const Axis across(corners, &Uvs::u, levels.across, mapping.wrapU),
        down(corners, &Uvs::v, levels.down, mapping.wrapV);
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; ++corner)
      hn::Store(across.places[corner] | hn::ShiftLeft<16>(down.places[corner]), kInts, places_[corner]);
    hn::Store(levels.start + down.first * levels.pitch + across.first, kInts, first_);
    hn::Store(levels.pitch, kInts, pitch_);
    return hn::AndNot(levels.magnified, hn::And(across.fits, down.fits));
  }

  /// A stamp's lanes go down its first column, then down the next.
  HWY_INLINE TexelQuads quads(int stamp, const uint32_t* texels) const {
    // Every sample takes one even and one odd row, and likewise columns. The even ones count as left and upper.
    const Halves places = placesIn(stamp);
    const Words odd = hn::BitCast(kWords, hn::ShiftRight<kPlaceBits + 1>(places));
    const Words even = hn::BitCast(kWords, hn::ShiftRight<kPlaceBits + 1>(places + hn::Set(kHalves, 1 << kPlaceBits)));
    const auto pick = [](Words table, Words column, Words row) HWY_ATTR {
      return hn::TableLookupLanes(table, hn::IndicesFromVec(kWords, (column | hn::ShiftRight<14>(row)) & allWords(15)));
    };
    const auto rows = [&, first = texels + first_[stamp], pitch = ptrdiff_t{pitch_[stamp]}](int upper) HWY_ATTR {
      const hn::Half<decltype(kWords)> half;
      return hn::Combine(kWords, hn::LoadU(half, first + (upper + 2) * pitch), hn::LoadU(half, first + upper * pitch));
    };
    const Words evenTop = rows(0), oddTop = rows(1), evenBottom = rows(4), oddBottom = rows(5);
    // The weight of the odd ones is the distance from the nearest even place, rounded to 256ths.
    const auto signedPlaces = hn::BitCast(hn::RebindToSigned<decltype(kHalves)>(), hn::ShiftLeft<2>(places));
    const Words weights = hn::BitCast(kWords, hn::Abs(signedPlaces)) + allWords(0x00400040);
    return {pick(hn::ConcatEven(kWords, evenBottom, evenTop), even, even),
            pick(hn::ConcatOdd(kWords, evenBottom, evenTop), odd, even),
            pick(hn::ConcatEven(kWords, oddBottom, oddTop), even, odd),
            pick(hn::ConcatOdd(kWords, oddBottom, oddTop), odd, odd),
            hn::ShiftRight<7>(weights) & allWords(511),
            hn::ShiftRight<23>(weights)};
  }

  /// Asks for the texels that the next block needs if the texture goes on as it does from the first stamps to the last.
  HWY_INLINE void prefetchNextBlock(const MipMap& map) const {
    const uint32_t last = map.layout().lastStart();
    for (int row = 0; row < kStampSide; ++row) {
      const int stamp = 3 * kStampSide + row;
      uint32_t texel = 2 * first_[stamp] - first_[row] + kSwatchSide;
      for (int line = 0; line < kSwatchSide - 2; ++line, texel += pitch_[stamp])
        __builtin_prefetch(map.texels() + std::min(texel, last));
    }
  }

 private:
  /// A place in a swatch has this many bits after the point.
  static constexpr int kPlaceBits = 13;

  /// The swatches along u or v.
  struct Axis {
    Ints first;      ///< The first texel.
    Ints places[4];  ///< Of the corners, from there.
    Mask fits;

    HWY_INLINE Axis(const StampCorners& corners, Floats Uvs::*part, const TexelAxis& axis, Wrap wrap) {
      const Floats size = axis.end * all(1.0F / 256);
      Floats at[4];
#pragma GCC unroll 4
      for (int corner = 0; corner < 4; ++corner) at[corner] = hn::MulSub(corners[corner].*part, size, all(0.5F));
      const Floats least = hn::Floor(hn::Min(hn::Min(at[0], at[1]), hn::Min(at[2], at[3])));
      const Floats most = hn::Max(hn::Max(at[0], at[1]), hn::Max(at[2], at[3]));
#pragma GCC unroll 4
      for (int corner = 0; corner < 4; ++corner)
        places[corner] = rounded((at[corner] - least) * all(1 << kPlaceBits)) & allInts(0xFFFF);
      first = rounded(hn::Min(atLeast(hn::NegMulAdd(hn::Floor(least / size), size, least), 0), size - all(1)));
      fits = most - least < all(kSwatchSide - 1.01F);
      if (wrap != Wrap::Repeat) fits = hn::And(fits, hn::And(least >= all(0), most <= size - all(1)));
    }
  };

  /// For each pixel, its place across and then down.
  HWY_INLINE Halves placesIn(int stamp) const {
    Halves places = hn::Zero(kHalves);
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; ++corner) {
      places = places + hn::MulHigh(hn::BitCast(kHalves, allInts(places_[corner][stamp])),
                                    hn::LoadU(kHalves, kCornerWeights[corner].data()));
    }
    return places;
  }

  /// For each corner, its share in each pixel of a stamp, twice.
  static constexpr auto kCornerWeights = [] {
    std::array<std::array<uint16_t, 32>, 4> weights{};
    for (int corner = 0; corner < 4; ++corner) {
      for (int half = 0; half < 32; ++half) {
        const int column = half / 8, row = half / 2 % 4;
        weights[corner][half] = (corner & 1 ? column : 3 - column) * (corner & 2 ? row : 3 - row) * 65535 / 9;
      }
    }
    return weights;
  }();

  alignas(64) int32_t first_[16], pitch_[16], places_[4][16];
};

/// Turns four stamps, one below the other, into four columns.
HWY_INLINE void stampsToColumns(Words* vectors) {
  Words halves[4];
#pragma GCC unroll 2
  for (int index = 0; index < 2; ++index) {
    halves[index] = hn::ConcatLowerLower(kWords, vectors[index + 2], vectors[index]);
    halves[index + 2] = hn::ConcatUpperUpper(kWords, vectors[index + 2], vectors[index]);
  }
#pragma GCC unroll 2
  for (int index = 0; index < 4; index += 2) {
    vectors[index] = hn::OddEvenBlocks(hn::SwapAdjacentBlocks(halves[index + 1]), halves[index]);
    vectors[index + 1] = hn::OddEvenBlocks(halves[index + 1], hn::SwapAdjacentBlocks(halves[index]));
  }
}
#endif

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
