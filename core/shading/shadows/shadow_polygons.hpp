// Exact shadows from shadow polygons: Barkan and Gordon, "The scanline principle", 5.3.
#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "core/shading/shadows/sun_space.hpp"
#include "core/visibility/engine.hpp"
#include "core/visibility/sbuffer/critical_points.hpp"

namespace scancast {

/// The opaque faces of a scene as the sun sees them.
struct ShadowCasters {
  /// Each face that shows is tried against each caster.
  static constexpr uint64_t kMostFaces = 20000;

  struct Caster {
    Polygon polygon;
    Box bounds;
  };

  SunSpace space;
  double tolerance;  ///< A face this close to another's plane lies in it.
  std::vector<Caster> casters;

  ShadowCasters(const Scene& scene, const dvec3& sun, const std::optional<dvec4>& section);
};

/// Sweeps the shadow polygons of each face that shows, together with that face.
class ShadowPolygons {
 public:
  /// Starts on a range. Both must outlive it.
  void begin(const Sweep& sweep, const ShadowCasters& casters);
  /// Sets `kInShadow` in the ids of the samples that lie in a shadow polygon of their face. Bands come top to bottom.
  void mark(Band& band);

 private:
  /// A caster's shadow in a face's plane, on the screen.
  struct Shadow {
    Polygon outline;
    ActiveEdgeTable<dvec3> edges;

    explicit Shadow(Polygon polygon) : outline(std::move(polygon)), edges(outline.points.data(), outline.ends) {}
  };
  struct Receiver {
    std::deque<Shadow> shadows;
    int lastTop = -1;  ///< Of the last band that showed the face.
    int left = 0, right = 0;
  };

  void findReceivers(const Band& band);
  void castShadows(SurfaceId surface, Receiver& receiver) const;
  void markSpans(SurfaceId surface, const Receiver& receiver, int lane, Band& band) const;

  const Sweep* sweep_ = nullptr;
  const ShadowCasters* casters_ = nullptr;
  std::unordered_map<SurfaceId, Receiver> receivers_;
  std::vector<double> crossings_;
};

}  // namespace scancast
