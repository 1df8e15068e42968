#include "core/shading/textures/textures.hpp"

#include <array>
#include <atomic>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "core/error.hpp"

namespace scancast {
namespace {

using TextureClock = std::chrono::steady_clock;

std::atomic<uint64_t> texturedFrames = 0;

struct Moment {
  TextureClock::time_point time = TextureClock::time_point::min();
  uint64_t frame = 0;

  static Moment now() { return {TextureClock::now(), texturedFrames + 1}; }
  /// Frames count as well as time, or a user whose frames are far apart would have them decoded each time.
  bool isShortlyBefore(const Moment& later) const {
    return frame != 0 && (later.frame - frame < 16 || later.time - time < std::chrono::seconds(5));
  }
};

}  // namespace

/// All but `decoding` is guarded by the store's lock.
struct HeldTexture::Entry {
  /// One past the last level of any picture.
  static constexpr int kNoLevel = 29;

  std::weak_ptr<const Texture> texture;
  Averaging averaging = Averaging::AsStored;
  MipLayout whole;
  bool scalable = false;
  std::shared_ptr<const MipMap> map;
  int kept = kNoLevel;                  ///< The first level that is decoded.
  std::array<Moment, kNoLevel> needed;  ///< When each level was last required.
  std::mutex decoding;

  size_t bytesFrom(int level) const {
    return level == kNoLevel ? 0 : sizeof(uint32_t) * whole.from(level).texelCount();
  }
  size_t bytes() const { return map->isBroken() ? 0 : bytesFrom(kept); }
  /// That level, or the first after it that takes at most `cap` bytes.
  int capped(int level, size_t cap) const {
    while (level < whole.lastLevel() && bytesFrom(level) > cap) ++level;
    return level;
  }
  template <class Counts>
  int firstNeeded(Counts counts) const {
    return static_cast<int>(std::ranges::find_if(needed, counts) - needed.begin());
  }
  int neededLately(const Moment& now) const {
    return firstNeeded([&](const Moment& moment) { return moment.isShortlyBefore(now); });
  }
  void dropLevelsBefore(int level) {
    if (level <= kept || map->isBroken()) return;
    map = std::make_shared<const MipMap>(level == kNoLevel ? MipMap(whole, whole.lastLevel()) : map->from(level));
    kept = level;
  }
};

namespace {

class TextureStore {
 public:
  using Entry = HeldTexture::Entry;

  static TextureStore& shared() {
    static TextureStore store;
    return store;
  }

  std::shared_ptr<Entry> open(const std::shared_ptr<const Texture>& texture, Averaging averaging) {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<Entry>& entry = entries_[{texture.get(), averaging}];
    if (entry && !entry->texture.expired()) return entry;
    entry = std::make_shared<Entry>();
    entry->texture = texture;
    entry->averaging = averaging;
    try {
      const ImageHeader header = readImageHeader(texture->bytes);
      entry->whole = {header.width, header.height};
      entry->scalable = header.mostHalvings > 0;
    } catch (const Error&) {
      // Decoding meets the same error.
    }
    entry->map = std::make_shared<const MipMap>(entry->whole, entry->whole.lastLevel());
    return entry;
  }

  std::shared_ptr<const MipMap> mapOf(const Entry& entry) {
    const std::lock_guard lock(mutex_);
    return entry.map;
  }

  /// Notes that a level is needed. Returns the level to decode for that, if there is any.
  std::optional<int> need(Entry& entry, int level) {
    const int finest = entry.whole.levelWithin(MipMap::kLargestSide), small = entry.whole.levelWithin(kSmallLevelSide);
    level = std::clamp(level, finest, small);
    const std::lock_guard lock(mutex_);
    const Moment now = Moment::now();
    const bool isNew = !std::exchange(entry.needed[level], now).isShortlyBefore(now);
    if (entry.kept <= level) return std::nullopt;
    if (isNew || now.time - capFound_ > std::chrono::seconds(1)) findCap(now);
    if (entry.kept <= entry.capped(level, cap_)) return std::nullopt;
    // Where each level costs a whole decoding, the next finer one is worth having already.
    return entry.capped(entry.scalable || level == small ? level : std::max(level - 1, finest), cap_);
  }

  void decode(Entry& entry, const Texture& texture, int level) {
    const std::lock_guard decoding(entry.decoding);
    std::unique_lock lock(mutex_);
    if (entry.kept <= level) return;
    const std::shared_ptr<const MipMap> known = entry.kept == Entry::kNoLevel ? nullptr : entry.map;
    lock.unlock();
    std::shared_ptr<const MipMap> map;
    ++textureCountsOfThread().decoded;
    try {
      map = std::make_shared<const MipMap>(MipMap::decode(texture.bytes, entry.averaging, level, known.get()));
    } catch (const Error&) {
      ++textureCountsOfThread().broken;
      map = std::make_shared<const MipMap>(MipMap::broken());
    }
    lock.lock();
    entry.map = map;
    entry.kept = map->firstLevel();
    trim();
  }

  void setBudget(size_t bytes) {
    const std::lock_guard lock(mutex_);
    budget_ = bytes;
    findCap(Moment::now());
    trim();
  }
  size_t bytesInUse() {
    const std::lock_guard lock(mutex_);
    return sumBytes();
  }
  void releaseUnusedSince(TextureClock::time_point since) {
    const std::lock_guard lock(mutex_);
    for (const auto& [key, entry] : entries_) {
      entry->dropLevelsBefore(entry->firstNeeded([&](const Moment& moment) { return moment.time > since; }));
    }
    sumBytes();
  }

 private:
  /// It also forgets the textures of scenes that are gone.
  size_t sumBytes() {
    std::erase_if(entries_, [](const auto& each) { return each.second->texture.expired(); });
    size_t sum = 0;
    for (const auto& [key, entry] : entries_) sum += entry->bytes();
    return sum;
  }

  /// Finds the most bytes that one texture may take, so that all that is needed fits.
  void findCap(const Moment& now) {
    std::vector<std::pair<const Entry*, int>> needs;
    for (const auto& [key, entry] : entries_) {
      if (!entry->texture.expired() && !entry->map->isBroken())
        needs.emplace_back(entry.get(), entry->neededLately(now));
    }
    for (cap_ = budget_; cap_ > 0; cap_ /= 2) {
      size_t sum = 0;
      for (const auto& [entry, level] : needs) sum += entry->bytesFrom(entry->capped(level, cap_));
      if (sum <= budget_) break;
    }
    capFound_ = now.time;
  }

  void trim() {
    size_t bytes = sumBytes();
    if (bytes <= budget_) return;
    const Moment now = Moment::now();
    findCap(now);
    std::multimap<TextureClock::time_point, Entry*> byAge;  // Of their finest level.
    for (const auto& [key, entry] : entries_) {
      if (entry->bytes() > 0) byAge.emplace(entry->needed[entry->kept].time, entry.get());
    }
    for (const auto& [time, entry] : byAge) {
      if (bytes <= budget_) return;
      bytes -= entry->bytes();
      entry->dropLevelsBefore(entry->capped(entry->neededLately(now), cap_));
      bytes += entry->bytes();
    }
  }

  std::mutex mutex_;
  size_t budget_ = kDefaultTextureMemory, cap_ = kDefaultTextureMemory;
  TextureClock::time_point capFound_;
  std::map<std::pair<const Texture*, Averaging>, std::shared_ptr<Entry>> entries_;
};

}  // namespace

void HeldTexture::open(const std::shared_ptr<const Texture>& texture, Averaging averaging) {
  entry_ = TextureStore::shared().open(texture, averaging);
  map_ = TextureStore::shared().mapOf(*entry_);
}

bool HeldTexture::obtain(int level, Postponements* postponements) {
  TextureStore& store = TextureStore::shared();
  if (const std::optional<int> missing = store.need(*entry_, level)) {
    const auto decode = [entry = entry_, texture = entry_->texture.lock(), first = *missing] {
      TextureStore::shared().decode(*entry, *texture, first);
    };
    if (postponements) postponements->postpone(entry_.get(), decode, *missing);
    decode();
  }
  required_ = level;
  const std::shared_ptr<const MipMap> before = std::exchange(map_, store.mapOf(*entry_));
  return before != map_;
}

void setTextureMemory(size_t bytes) {
  TextureStore::shared().setBudget(bytes);
}

size_t textureMemoryInUse() {
  return TextureStore::shared().bytesInUse();
}

void releaseIdleTextures(std::chrono::steady_clock::duration idle) {
  TextureStore::shared().releaseUnusedSince(TextureClock::now() - idle);
}

void countTexturedFrame() {
  ++texturedFrames;
}

TextureCounts& textureCountsOfThread() {
  thread_local TextureCounts counts;
  return counts;
}

}  // namespace scancast
