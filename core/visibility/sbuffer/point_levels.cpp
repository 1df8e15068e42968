#include "core/visibility/sbuffer/point_levels.hpp"

#include <algorithm>
#include <cmath>
#include <glm/matrix.hpp>

#include "core/scene/prepare/crowd.hpp"

namespace scancast {
namespace {

// Radii, in samples.
constexpr float kExactRadius = 1, kMovingRadius = 1.5F;
constexpr float kLeastRadius = 0.75F;  ///< A disc of this size always holds a sample.
constexpr float kMostSurfelRadius = 2, kMostBallRadius = 10;

PointKind kindOf(const Mesh& cloud) {
  if (cloud.normals.empty()) return PointKind::Scanned;
  return isCrowdOfBalls(cloud) ? PointKind::Ball : PointKind::Surfel;
}

}  // namespace

PointLevels::PointLevels(const Sweep& sweep, const Instance& cloud, float mostNearness)
    : wanted_(sweep.detail > 0 ? std::max(kMovingRadius * sweep.detail, kExactRadius) : kExactRadius),
      size_(cloud.object == kManyObjects ? 1 : sweep.pointSize),
      orthographic_(sweep.camera.orthographic()) {
  const Camera& camera = sweep.camera;
  const double sampleSize = camera.sampleSize();
  sampleWidth_ =
      static_cast<float>(sampleSize * (orthographic_ ? 1 : camera.nearDepth()) / largestScale(cloud.toWorld));
  const double slope = orthographic_ ? 0 : sampleSize * std::hypot(camera.width(), camera.height()) / 2;
  widening_ = 1.05F * std::max(size_, 1.0F) * std::min(static_cast<float>(std::hypot(1, slope)), kMostPointStretch);
  const dvec4 eye = orthographic_ ? dvec4(-camera.forward(), 0) : dvec4(camera.eye(), 1);
  common_ = {
      .mesh = cloud.mesh.get(),
      .kind = kindOf(*cloud.mesh),
      .leastRadius = kLeastRadius * std::max(size_, 1.0F),
      .mostRadius = std::max(static_cast<float>(camera.height()) / 8, kMostBallRadius) * std::max(size_, 1.0F),
      .mostNearness = mostNearness,
      .perSample = orthographic_ ? dvec2(0, camera.nearness(0) - camera.nearness(sampleSize)) : dvec2(sampleSize, 0),
      .eye = glm::inverse(cloud.toWorld) * eye};
}

TreeNode PointLevels::widened(const PlacedMesh& placed, uint32_t node) const {
  TreeNode wide = placed.mesh->tree[node];
  const glm::mat4& matrix = placed.projection.matrix;
  for (int slot = 0; slot < TreeNode::kWidth; ++slot) {
    float farthest = matrix[3].w;
    for (int axis = 0; axis < 3; ++axis) {
      farthest += std::max(matrix[axis].w * wide.low[axis][slot], matrix[axis].w * wide.high[axis][slot]);
    }
    const float margin = widening_ * std::max(placed.mesh->pointNodes[node].widest, wanted_ * sampleWidth_ * farthest);
    for (int axis = 0; axis < 3; ++axis) {
      wide.low[axis][slot] -= margin;
      wide.high[axis][slot] += margin;
    }
  }
  return wide;
}

PointBatch PointLevels::batch(const PlacedMesh& placed, uint32_t cluster, float nearest) const {
  const auto [radius, spread] = placed.mesh->reaches[cluster];
  const Cluster& points = placed.mesh->clusters[cluster];
  // The first few points of a scan's cluster lie on its border, and so cover less of it. Surfels keep its area.
  const float border = common_.kind == PointKind::Surfel ? 0 : 0.8F;
  const float root = spread / wantedRadius(nearest) + border;
  const float count = std::min(static_cast<float>(points.vertexCount), std::floor(root * root) + 1);
  PointBatch batch = common_;
  batch.firstVertex = points.firstVertex;
  batch.count = static_cast<uint32_t>(count);
  batch.firstSurface = placed.firstSurface + (cluster << kClusterFaceBits);
  batch.radius = size_ *
                 (batch.count == points.vertexCount ? radius : std::max(radius, spread / (std::sqrt(count) - border))) /
                 sampleWidth_;
  return batch;
}

float crowdNearness(const Sweep& sweep, const Group& group) {
  const std::optional<uint32_t> crowd = group.crowd();
  if (!crowd || sweep.detail <= 0 || sweep.transparency != Transparency::ByMaterial) return 0;
  const Camera& camera = sweep.camera;
  const Mesh& mesh = *group.instances()[*crowd].mesh;
  const double most = isCrowdOfBalls(mesh) ? kMostBallRadius : kMostSurfelRadius;
  const double depth = mesh.pointNodes[0].widest / (most * sweep.detail * camera.sampleSize());
  if (camera.orthographic()) return depth <= 1 ? 1 : 0;
  return static_cast<float>(std::min(camera.nearness(depth), 1.0));
}

}  // namespace scancast
