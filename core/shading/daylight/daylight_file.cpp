#include "core/shading/daylight/daylight_file.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <fstream>
#include <mutex>
#include <random>

#include "core/shading/daylight/service.hpp"

namespace scancast {
namespace {

/// Raise it with any change to how probes are laid out, worked out or stored.
constexpr uint64_t kDaylightVersion = 4;

struct DaylightFolder {
  std::mutex mutex;
  std::filesystem::path path;
};

DaylightFolder& daylightFolder() {
  static auto* const folder = new DaylightFolder;  // Never freed: the background thread outlives `main`.
  return *folder;
}

/// Empty without a folder.
std::filesystem::path daylightPath(uint64_t fingerprint) {
  const std::lock_guard lock(daylightFolder().mutex);
  const std::filesystem::path& folder = daylightFolder().path;
  return folder.empty() ? folder : folder / fmt::format("{:016x}.light", fingerprint);
}

using ByteRun = std::span<const std::byte>;

template <class... Arrays>
std::vector<ByteRun> byteRuns(const Arrays&... arrays) {
  return {std::as_bytes(std::span(arrays))...};
}

uint64_t hashOfRuns(const std::vector<ByteRun>& runs) {
  uint64_t hash = kDaylightVersion;
  for (const ByteRun run : runs) hash = XXH3_64bits_withSeed(run.data(), run.size(), hash);
  return hash;
}

/// A file is these, and then their hash.
std::vector<ByteRun> contentsOf(const Bounces& coarse, const std::vector<Probe>& fine, const GroundShadow& ground) {
  return byteRuns(coarse.probes, coarse.bounces, fine, std::span(&ground.corner, 1), std::span(&ground.texel, 1),
                  ground.shades);
}

}  // namespace

void setDaylightFolder(const std::filesystem::path& folder) {
  const std::lock_guard lock(daylightFolder().mutex);
  daylightFolder().path = folder;
}

uint64_t daylightFingerprint(const Surfaces& surfaces, const Sources& sources) {
  const std::array<vec3, 5> lights{sources.sun, sources.sunColour, sources.sky, sources.ground, vec3(sources.fill)};
  return hashOfRuns(
      byteRuns(surfaces.vertices, surfaces.triangles, surfaces.colours, surfaces.glows, lights, sources.lamps));
}

bool loadDaylight(uint64_t fingerprint, Bounces& coarse, std::vector<Probe>& fine, GroundShadow& ground) {
  const std::filesystem::path path = daylightPath(fingerprint);
  std::ifstream file(path, std::ios::binary);
  if (!file) return false;
  ground.shades.resize(static_cast<size_t>(GroundShadow::kSide) * GroundShadow::kSide);
  const std::vector<ByteRun> runs = contentsOf(coarse, fine, ground);
  const auto writable = [](ByteRun run) { return reinterpret_cast<char*>(const_cast<std::byte*>(run.data())); };
  for (const ByteRun run : runs) file.read(writable(run), std::ssize(run));
  uint64_t hash = 0;
  if (file.read(reinterpret_cast<char*>(&hash), sizeof hash) && hash == hashOfRuns(runs)) {
    std::error_code ignored;  // The cache removes the files that were used longest ago.
    std::filesystem::last_write_time(path, std::filesystem::file_time_type::clock::now(), ignored);
    return true;
  }
  for (const ByteRun run : runs) std::fill_n(writable(run), run.size(), 0);
  return false;
}

void saveDaylight(uint64_t fingerprint, const Bounces& coarse, const std::vector<Probe>& fine,
                  const GroundShadow& ground) {
  const std::filesystem::path path = daylightPath(fingerprint);
  if (path.empty()) return;
  const std::filesystem::path draft = fmt::format("{}.{:x}.work", path.string(), std::random_device()());
  const std::vector<ByteRun> runs = contentsOf(coarse, fine, ground);
  const uint64_t hash = hashOfRuns(runs);
  std::error_code ignored;
  std::filesystem::create_directories(path.parent_path(), ignored);
  std::ofstream file(draft, std::ios::binary);
  for (const ByteRun run : runs) file.write(reinterpret_cast<const char*>(run.data()), std::ssize(run));
  file.write(reinterpret_cast<const char*>(&hash), sizeof hash);
  file.close();
  if (file) std::filesystem::rename(draft, path, ignored);
  std::filesystem::remove(draft, ignored);
}

}  // namespace scancast
