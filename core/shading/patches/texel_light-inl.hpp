// Lights the texels of patches. sRGB is close to a power of light, so they need not be decoded, and a product in 16
// bits does it. That is within 4 levels of the exact colour.
#if defined(SCANCAST_SHADING_TEXEL_LIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANCAST_SHADING_TEXEL_LIGHT_INL
#undef SCANCAST_SHADING_TEXEL_LIGHT_INL
#else
#define SCANCAST_SHADING_TEXEL_LIGHT_INL
#endif

#include "core/shading/patches/patch_light-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scancast::HWY_NAMESPACE::shading {

/// The fourth byte of a pixel that is still a texel.
constexpr uint32_t kUnlitTexel = 1U << 31;

#if HWY_TARGET != HWY_SCALAR
/// Multiplies texels by shades. Only those that come out in the tone curve's glare are taken to linear light for it.
class TexelLighter {
 public:
  HWY_INLINE explicit TexelLighter(bool lit)
      : knee_(all(kStoredToneCurve.knee + kSrgbOffset)),
        glare_(all(lit ? kStoredToneCurve.glare - kStoredToneCurve.knee : 1e9F)),
        terms_(all(kStoredToneCurve.terms * (lit ? -65536.0F : 0))) {}

  /// They include sRGB's offset.
  static HWY_INLINE ChannelPairs products(Words texels, const ChannelPairs& shades) {
    const auto product = [](Words levels, Words shade) HWY_ATTR {
      const Halves raised = hn::BitCast(kHalves, levels) + hn::Set(kHalves, 4 * kOffset);
      return hn::BitCast(kWords, hn::MulHigh(raised, hn::BitCast(kHalves, shade)));
    };
    return {product(hn::ShiftLeft<7>(texels) & allWords(0x7F807F80), shades.redBlue),
            product(hn::ShiftRight<1>(texels) & allWords(0x7F80), shades.greenAlpha)};
  }
  /// By how much the brightest channel lies above the knee.
  HWY_INLINE Floats excessOf(const ChannelPairs& products) const {
    const Halves green = hn::BitCast(kHalves, products.greenAlpha);
    const Words larger = hn::BitCast(kWords, hn::Max(hn::BitCast(kHalves, products.redBlue), green));
    const Words brightest = hn::Max(larger & allWords(0xFFFF), hn::ShiftRight<16>(products.redBlue));
    return atLeast(hn::MulSub(toFloats(brightest), all(1.0F / kWhite), knee_), 0);
  }
  HWY_INLINE Mask glares(Floats excess) const { return excess > glare_; }
  HWY_INLINE Words dimPixels(const ChannelPairs& products, Floats excess) const {
    const Floats loss = hn::MulAdd(hn::MulAdd(terms_.z, excess, terms_.y), excess, terms_.x);
    // The lower half of the sum is the share that is kept, rounded.
    const Words kept =
        hn::BitCast(kWords, hn::MulAdd(loss, excess * excess, all((1 << 23) + 0xFFFF))) & allWords(0xFFFF);
    return levels(products.redBlue, kept * allWords(0x10001)) | hn::ShiftLeft<8>(levels(products.greenAlpha, kept));
  }
  static HWY_INLINE Words brightPixels(const ChannelPairs& products) {
    const auto linear = [](Words value) HWY_ATTR {
      return decodeSrgb(atLeast(hn::MulSub(toFloats(value), all(1.0F / kWhite), all(kSrgbOffset)), 0));
    };
    const Words low = allWords(0xFFFF);
    const Triples light{linear(products.redBlue & low), linear(products.greenAlpha & low),
                        linear(hn::ShiftRight<16>(products.redBlue))};
    return packPixels(levelsOf(toneMapped(light)));
  }

 private:
  static constexpr float kSrgbOffset = 0.055F;
  /// White, and that offset, in the 32nds of a level that the products count.
  static constexpr uint16_t kWhite = 255 * 32, kOffset = 449;

  static HWY_INLINE Words levels(Words products, Words kept) {
    const Halves raised = hn::MulHigh(hn::BitCast(kHalves, products), hn::BitCast(kHalves, kept));
    const Halves level = hn::ShiftRight<5>(hn::SaturatedSub(raised, hn::Set(kHalves, kOffset - 17)));
    return hn::BitCast(kWords, hn::Min(level, hn::Set(kHalves, 255)));
  }

  Floats knee_, glare_;
  Triples terms_;
};

/// Turns the texels among the batch's pixels, in columns `left` to `right`, into pixels.
[[gnu::flatten]] HWY_NOINLINE void lightTexels(const BatchJob& job, int left, int right) {
  Batch& batch = job.batch;
  const TexelLighter lighter(isLit(job.look.style));
  // Bright vectors wait for a loop of their own, in which the long steps of several overlap.
  struct Bright {
    ChannelPairs products;
    Mask lanes;
    int first;
  } bright[kBatchSamples / kLanes];
  int brightCount = 0;
  for (int first = left * kBandRows; first < right * kBandRows; first += kLanes) {
    const Words texels = load(batch.pixels, first);
    const ChannelPairs products =
        TexelLighter::products(texels, {load(batch.redBlue, first), load(batch.green, first)});
    const Mask shown = hn::RebindMask(kFloats, hn::TestBit(texels, allWords(kUnlitTexel)));
    const Floats excess = lighter.excessOf(products);
    storeWhere(shown, lighter.dimPixels(products, excess), batch.pixels, first);
    if (const Mask above = hn::And(shown, lighter.glares(excess)); !hn::AllFalse(kFloats, above))
      bright[brightCount++] = {products, above, first};
  }
  for (const Bright& each : std::span(bright, brightCount))
    storeWhere(each.lanes, TexelLighter::brightPixels(each.products), batch.pixels, each.first);
}
#endif

}  // namespace scancast::HWY_NAMESPACE::shading
HWY_AFTER_NAMESPACE();

#endif
