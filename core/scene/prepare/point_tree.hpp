// Sorts a point cloud into clusters under a tree whose nodes hold coarser samples of it, so that drawing costs what the
// picture needs. The idea is that of Schuetz, "Potree: Rendering Large Point Clouds in Web Browsers".
#pragma once

#include <memory>
#include <optional>

#include "core/scene/mesh.hpp"
#include "core/scene/point_data.hpp"

namespace scancast {

/// What is known of the size of a cloud's points. Without a radius, it follows from their spacing.
struct PointSizing {
  std::optional<float> radius;  ///< Of each exact point.
  bool keepsArea = false;       ///< Coarser levels keep the sum of the points' areas, rather than close all gaps.
};

/// Reorders the points, of which there may be none.
std::shared_ptr<const Mesh> prepareCloud(PointData& points, const PointSizing& sizing = {});

}  // namespace scancast
