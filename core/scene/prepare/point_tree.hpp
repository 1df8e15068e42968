// Sorts a point cloud into clusters under a tree whose nodes hold coarser samples of it, so that drawing costs what the
// picture needs. The idea is that of Schuetz, "Potree: Rendering Large Point Clouds in Web Browsers".
#pragma once

#include <memory>
#include <optional>

#include "core/scene/mesh.hpp"
#include "core/scene/point_data.hpp"

namespace scancast {

/// Reorders the points, of which there may be none. Their radii follow from their spacing. If a `radius` is given
/// instead, each exact point has it, and coarser levels keep the sum of the points' areas.
std::shared_ptr<const Mesh> prepareCloud(PointData& points, std::optional<float> radius = std::nullopt);

}  // namespace scancast
