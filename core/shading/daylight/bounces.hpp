// The coarse solution: light that has bounced any number of times, as radiosity between the coarse lattice's probes.
// Each ray is traced once, and kept as a link to the probe that lights what it hit.
#pragma once

#include "core/shading/daylight/sources.hpp"

namespace scancast {

/// What a coarse probe knows beyond what shading reads.
struct Bounce {
  Cube<vec3> received;  ///< Without the fill.
  /// Of the hits that it lights on surfaces facing the sun, how many there were and how many were in sunlight.
  Cube<uint32_t> sunward, sunlit;
  /// The means of the logarithms of the red, green and blue light on what it sees, and the mean albedo there. Exposure
  /// and white balance follow them.
  Cube<vec4> meter;
  float noise;  ///< The variance of what its rays bring, over the square of the mean.
};

class Bounces {
 public:
  /// Has room for the lattice's probes. `layout` and `sources` must outlive it.
  Bounces(const Layout& layout, const Sources& sources);

  // To solve: `begin`, then `trace` for each probe in any order and on any threads, then `solve`.
  void begin(const Tracer& tracer);
  void trace(const Tracer& tracer, uint32_t probe);
  void solve();

  /// A fine probe, from rays that take their light from this solution.
  Probe gather(const Tracer& tracer, const ivec3& node) const;
  /// The meter's reading at a point that looks one way.
  vec4 meterAt(const vec3& point, const vec3& direction) const;
  size_t bytes() const { return probes.size() * (sizeof(Probe) + sizeof(Bounce)); }

  std::vector<Probe> probes;
  std::vector<Bounce> bounces;

 private:
  /// A side of a coarse probe: six times its number, plus the side.
  using Side = uint32_t;
  static constexpr Side kOutside = ~0U, kUnseen = ~1U;

  struct Link {
    Side side;
    Surfaces::Colour colour;
  };

  Side sideThatLights(const Tracer::Hit& hit) const;
  std::span<const ProbeRay> raysOf(uint32_t probe) const { return probeRays(rayCount_, probe); }
  void bounce(uint32_t probe);
  void readMeter(uint32_t probe);
  template <class Value>
  void blur(Value get);

  const Layout& layout_;
  const Sources& sources_;
  // Only until it is solved.
  int rayCount_ = 0;
  std::vector<std::vector<Link>> links_;  ///< By probe and ray. None for a buried probe.
  std::vector<Cube<vec3>> direct_;
  std::vector<Cube<float>> openness_;
};

}  // namespace scancast
