// Makes the lines and points among a mesh's vertices drawable.
#pragma once

#include <map>

#include "core/scene/model_data.hpp"

namespace scancast::importing {

class Context;

/// Lines and points, as indices of a mesh's vertices.
struct Wires {
  static constexpr size_t kFewestInCloud = 16;  ///< Fewer points are marks, with no spacing to size them by.

  std::vector<std::array<uint32_t, 2>> lines;
  std::vector<uint32_t> points;

  static Wires allPoints(size_t count);
  void addStrip(std::span<const uint32_t> strip);
  bool empty() const { return lines.empty() && points.empty(); }
  bool isCloud() const { return lines.empty() && points.size() >= kFewestInCloud; }
  uint64_t faceCount() const { return isCloud() ? 0 : 3 * lines.size() + 4 * points.size(); }
};

/// Replaces each mesh that has wires: by a point cloud, or by a prism for each line and a tetrahedron for each point,
/// sized to the model.
void replaceWires(Context& context, const std::map<uint32_t, Wires>& wiresOfMesh);

}  // namespace scancast::importing
