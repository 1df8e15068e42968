#include "core/shading/daylight/bounces.hpp"

#include <cmath>
#include <glm/exponential.hpp>

#include "core/shading/daylight/walls.hpp"

namespace scancast {
namespace {

constexpr int kBounceRounds = 10;
constexpr float kToCoarse = 1 / Layout::kCoarseCell;
/// Beyond this many fine cells, the edges of a patch of sunlight do not matter, and its share of a cell will do.
constexpr float kSharpSunReach = 5;

int facedSide(const vec3& normal) {
  const vec3 size = glm::abs(normal);
  return cubeSide(normal, size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2);
}

}  // namespace

Bounces::Bounces(const Layout& layout, const Sources& sources)
    : probes(layout.coarse.probeCount()), bounces(probes.size()), layout_(layout), sources_(sources) {}

void Bounces::begin(const Tracer& tracer) {
  for (uint32_t probe = 0; probe < probes.size(); ++probe) {
    probes[probe] = findWalls(tracer, layout_.coarse.placeOf(probe), Layout::kCoarseCell);
  }
  rayCount_ = probes.size() < 800 || probes.size() > 20'000 ? 96 : 192;
  links_.resize(probes.size());
  direct_.resize(probes.size());
  openness_.resize(probes.size());
}

Bounces::Side Bounces::sideThatLights(const Tracer::Hit& hit) const {
  const Lattice& lattice = layout_.coarse;
  const vec3 point = hit.point * kToCoarse, lifted = point + hit.normal * Probe::kCellLift;
  if (!lattice.holds(lifted)) return kOutside;
  const vec3 tested = point + hit.normal * (Probe::kWallLift * kToCoarse);
  uint32_t best = lattice.probeAt(ivec3(lattice.clamp(point + hit.normal * 0.5F) + 0.5F));
  if (probes[best].sees(tested) <= 0) {
    float most = 0;
    lattice.forEachCorner(lifted, [&](uint32_t probe, float weight) {
      if (weight <= most || probes[probe].sees(tested) <= 0) return;
      most = weight;
      best = probe;
    });
    if (most == 0) return kUnseen;
  }
  return 6 * best + facedSide(hit.normal);
}

void Bounces::trace(const Tracer& tracer, uint32_t probe) {
  const vec3 origin = vec3(layout_.coarse.placeOf(probe)) * Layout::kCoarseCell;
  Cube<vec3> direct = sources_.lampLightAt(tracer, origin);
  float squares = 0;
  links_[probe].reserve(rayCount_);
  for (const ProbeRay& ray : raysOf(probe)) {
    const auto hit = tracer.trace(origin, ray.direction);
    Link link{kOutside, {}};
    vec3 light = sources_.outside(ray.direction);
    if (hit) {
      link = {sideThatLights(*hit), hit->colour};
      const bool sunlit = sources_.isSunlit(tracer, *hit);
      light = sunlit ? sources_.sunlightOn(*hit) : vec3(0);
      if (link.side == kOutside) {
        light += sources_.outside(hit->normal);
      } else if (link.side == kUnseen) {
        link.side = 6 * probe + facedSide(hit->normal);
      } else if (glm::dot(hit->normal, sources_.sun) > 0) {
        Bounce& lighter = bounces[link.side / 6];
        std::atomic_ref(lighter.sunward[link.side % 6]).fetch_add(1, std::memory_order_relaxed);
        if (sunlit) std::atomic_ref(lighter.sunlit[link.side % 6]).fetch_add(1, std::memory_order_relaxed);
      }
      light = light * hit->colour.reflectance() + tracer.glowOf(*hit);
    }
    links_[probe].push_back(link);
    ray.addTo(direct, light);
    ray.addTo(openness_[probe], hit ? opennessOf(hit->distance) : 1);
    squares += luminance(light) * luminance(light);
  }
  direct_[probe] = bounces[probe].received = direct;
  bounces[probe].noise = squares / static_cast<float>(rayCount_);
}

void Bounces::bounce(uint32_t probe) {
  Cube<vec3> received = direct_[probe];
  const Link* link = links_[probe].data();
  for (const ProbeRay& ray : raysOf(probe)) {
    const auto [side, colour] = *link++;
    if (side != kOutside) ray.addTo(received, bounces[side / 6].received[side % 6] * colour.reflectance());
  }
  bounces[probe].received = received;
}

void Bounces::readMeter(uint32_t probe) {
  Cube<vec4> meter{};
  const Link* link = links_[probe].data();
  for (const ProbeRay& ray : raysOf(probe)) {
    const auto [side, colour] = *link++;
    vec3 light(1);
    float albedo = 0.5F;
    if (side != kOutside) {
      const Bounce& lighter = bounces[side / 6];
      const float sunlit =
          static_cast<float>(lighter.sunlit[side % 6]) / static_cast<float>(lighter.sunward[side % 6] + 1);
      light = probes[side / 6].light[side % 6] + 0.5F * sunlit;
      albedo = luminance(colour.reflectance());
    }
    ray.addTo(meter, vec4(glm::log(light + 1e-3F), albedo));
  }
  bounces[probe].meter = meter;
}

/// Replaces the floats of `get(probe)` with their mean over the probe and the neighbours that see it.
template <class Value>
void Bounces::blur(Value get) {
  const Lattice& lattice = layout_.coarse;
  const size_t count = get(0).size();
  std::vector<float> before;
  for (uint32_t probe = 0; probe < probes.size(); ++probe)
    before.insert(before.end(), get(probe).begin(), get(probe).end());
  for (uint32_t probe = 0; probe < probes.size(); ++probe) {
    const ivec3 place = lattice.placeOf(probe);
    const std::span<float> values = get(probe);
    float total = 1;
    for (int side = 0; side < 6; ++side) {
      ivec3 next = place;
      next[side / 2] = std::clamp(next[side / 2] + (side % 2 ? -1 : 1), 0, lattice.size[side / 2] - 1);
      const uint32_t other = lattice.probeAt(next);
      if (probes[probe].sees(next) <= 0 || probes[other].sees(place) <= 0) continue;
      for (size_t index = 0; index < count; ++index) values[index] += before[other * count + index];
      ++total;
    }
    for (float& value : values) value /= total;
  }
}

void Bounces::solve() {
  const auto count = static_cast<uint32_t>(probes.size());
  for (int round = 0; round < kBounceRounds; ++round) {
    for (uint32_t probe = 0; probe < count; ++probe) bounce(round % 2 ? count - 1 - probe : probe);
  }
  for (uint32_t probe = 0; probe < count; ++probe)
    sources_.finish(bounces[probe].received, openness_[probe], probes[probe]);
  for (uint32_t probe = 0; probe < count; ++probe) readMeter(probe);
  blur([&](uint32_t probe) { return std::span(&probes[probe].light[0].x, 18); });
  for (int round = 0; round < 2; ++round) {
    blur([&](uint32_t probe) { return std::span(&bounces[probe].meter[0].x, 24); });
    blur([&](uint32_t probe) { return std::span(&bounces[probe].noise, 1); });
  }
  for (uint32_t probe = 0; probe < count; ++probe) {
    float mean = 0.01F;
    for (const vec3& light : probes[probe].light) mean += luminance(light) / 6;
    // In the open, most of what rays bring is the mean itself.
    bounces[probe].noise /= mean * mean * (1 + 3 * mean * mean);
  }
  links_ = decltype(links_)();
  direct_ = decltype(direct_)();
  openness_ = decltype(openness_)();
}

Probe Bounces::gather(const Tracer& tracer, const ivec3& node) const {
  const vec3 origin(node), inCoarse = layout_.coarse.clamp(origin * kToCoarse);
  Probe probe = findWalls(tracer, node, 1);
  // Rays go where they are needed: to probes that see small, bright things, such as a window from deep in a room.
  float noise = 0;
  std::optional<uint32_t> near;
  layout_.coarse.forEachCorner(inCoarse, [&](uint32_t other, float weight) {
    if (weight < 0.01F || probes[other].sees(inCoarse) <= 0) return;
    noise = std::max(noise, bounces[other].noise);
    near = other;
  });
  const int count = isBuried(probe, node) ? 32 : near ? 90 + static_cast<int>(std::min(noise, 10.0F) * 450) : 320;

  Cube<vec3> received = sources_.lampLightAt(tracer, origin);
  Cube<float> openness{};
  for (const ProbeRay& ray : probeRays(count, layout_.fine.node(node))) {
    const auto hit = tracer.trace(origin, ray.direction);
    ray.addTo(openness, hit ? opennessOf(hit->distance) : 1);
    if (!hit) {
      ray.addTo(received, sources_.outside(ray.direction));
      continue;
    }
    const Side side = sideThatLights(*hit);
    vec3 light(0);
    std::optional<float> sunlit;
    if (side == kOutside) {
      light = sources_.outside(hit->normal);
    } else if (side != kUnseen) {
      const Bounce& lighter = bounces[side / 6];
      const uint32_t tried = lighter.sunward[side % 6], lit = lighter.sunlit[side % 6];
      light = lighter.received[side % 6];
      if (tried >= 16 && (lit == 0 || hit->distance > kSharpSunReach))
        sunlit = static_cast<float>(lit) / static_cast<float>(tried);
    } else if (near) {
      light = bounces[*near].received[facedSide(hit->normal)];
    }
    light += sources_.sunlightOn(*hit) * (sunlit ? *sunlit : static_cast<float>(sources_.isSunlit(tracer, *hit)));
    ray.addTo(received, light * hit->colour.reflectance() + tracer.glowOf(*hit));
  }
  sources_.finish(received, openness, probe);
  return probe;
}

vec4 Bounces::meterAt(const vec3& point, const vec3& direction) const {
  const vec3 place = layout_.coarse.clamp(point * kToCoarse);
  vec4 sum(0);
  float total = 0;
  layout_.coarse.forEachCorner(place, [&](uint32_t probe, float weight) {
    weight *= std::max(probes[probe].sees(place), probes[probe].lastResort);
    sum += cubeAt(bounces[probe].meter, direction) * weight;
    total += weight;
  });
  return sum / total;
}

}  // namespace scancast
