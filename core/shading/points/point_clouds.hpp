// The point clouds of one picture: which surface ids are points, and what colour each has.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/shading/samples.hpp"
#include "core/shading/view_space.hpp"

namespace scancast {

struct Look;

/// A scan shows its own colours. A crowd, which stands for small objects from afar, has normals and is lit like them.
struct ViewedCloud {
  SurfaceId first, end;
  const Mesh* mesh;
  ObjectNumber object;
  PointColor colouring;  ///< Never `Auto`.
  // These take a vertex, with 1 as its fourth coordinate, to its depth in view space and to its height from 0 to 1.
  vec4 toDepth, toHeight;
  glm::mat3 forNormals;
  // For a crowd of balls: what takes a vertex to x and y in view space, and the radius there for each level of alpha.
  vec4 toX, toY;
  float ballRadius;  ///< 0 for other clouds.
  bool orthographic;

  bool isCrowd() const { return !mesh->normals.empty(); }
  bool holds(SurfaceId surface) const { return surface - first < end - first; }
  uint32_t vertexOf(SurfaceId surface) const {
    return mesh->clusters[(surface - first) >> kClusterFaceBits].firstVertex + surface % kClusterFaces;
  }
};

class PointClouds {
 public:
  PointClouds(const Scene& scene, const View& view, const ViewSpace& space);

  /// In the order of their ids.
  const std::vector<ViewedCloud>& all() const { return clouds_; }
  bool hasScans() const { return !std::ranges::all_of(clouds_, &ViewedCloud::isCrowd); }
  /// It may also say so for faces whose ids lie between those of two clouds.
  bool mayHoldAny(const Samples& samples) const;
  /// Null for a face.
  const ViewedCloud* find(SurfaceId surface) const {
    const auto after = std::ranges::upper_bound(clouds_, surface, {}, &ViewedCloud::end);
    return after != clouds_.end() && after->holds(surface) ? &*after : nullptr;
  }

 private:
  std::vector<ViewedCloud> clouds_;
};

/// Takes the points out of a batch of samples. Nearly each is another, so they would swamp the table of faces.
class PointSamples {
 public:
  /// Returns what is left to shade, or null if nothing is. There, a scan's point is the sky, and all points of a crowd
  /// are one face.
  const Samples* split(const PointClouds& clouds, const Samples& samples);
  /// Gives the points of scans their colours.
  void colourScans(const Look& look, Colours& colours) const;

 private:
  struct Point {
    const ViewedCloud* cloud;
    uint32_t vertex;
    int sample;
  };

  void gatherCrowds(int count);

  Samples rest_;
  CrowdSamples crowd_;
  std::array<Point, kBatchSamples> scanPoints_, crowdPoints_;
  int scanCount_ = 0;
};

}  // namespace scancast
