#include "core/shading/textures/textures.hpp"

#include <tuple>

#include "core/error.hpp"

namespace scancast {
namespace {

struct TextureKey {
  const Texture* address;
  Averaging averaging;
  std::weak_ptr<const Texture> owner;  ///< Tells apart textures that have had the same address.

  bool operator<(const TextureKey& other) const {
    if (address == other.address && averaging == other.averaging) return owner.owner_before(other.owner);
    return std::tie(address, averaging) < std::tie(other.address, other.averaging);
  }
};

BudgetCache<TextureKey, MipMap>& textureCache() {
  static BudgetCache<TextureKey, MipMap> cache(kDefaultTextureMemory);
  return cache;
}

void forgetUnusedTextures() {
  textureCache().eraseIf([](const TextureKey& key) { return key.owner.expired(); });
}

MipMap decodeTexture(const Texture& texture, Averaging averaging) {
  forgetUnusedTextures();
  ++textureCountsOfThread().decoded;
  try {
    return {decodeImage(texture.bytes), averaging, textureCache().budget() / 2};
  } catch (const Error&) {
    ++textureCountsOfThread().broken;
    return MipMap::broken();
  }
}

}  // namespace

void setTextureMemory(size_t bytes) {
  textureCache().setBudget(bytes);
}

size_t textureMemoryInUse() {
  forgetUnusedTextures();
  return textureCache().bytes();
}

TextureCounts& textureCountsOfThread() {
  thread_local TextureCounts counts;
  return counts;
}

std::shared_ptr<const MipMap> obtainMipMap(const std::shared_ptr<const Texture>& texture, Averaging averaging,
                                           Postponements* postponements) {
  const TextureKey key{texture.get(), averaging, texture};
  if (auto found = textureCache().find(key)) return found;
  const auto decode = [texture, key] {
    return textureCache().get(key, [&] { return decodeTexture(*texture, key.averaging); });
  };
  if (postponements) postponements->postpone(texture.get(), decode);
  return decode();
}

}  // namespace scancast
