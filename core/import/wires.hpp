// Makes the lines and points of a model drawable, as thin solids.
#pragma once

#include <map>

#include "core/scene/model_data.hpp"

namespace scancast::importing {

/// Lines and points, as indices of a mesh's vertices. Only faces are drawn, so each becomes a thin solid.
struct Wires {
  std::vector<std::array<uint32_t, 2>> lines;
  std::vector<uint32_t> points;

  static Wires allPoints(size_t count);
  void addStrip(std::span<const uint32_t> strip);
  bool empty() const { return lines.empty() && points.empty(); }
  uint64_t faceCount() const { return 3 * lines.size() + 4 * points.size(); }
};

/// Replaces each mesh that has wires by a prism for each line and a tetrahedron for each point, sized to the model.
void thickenWires(ModelData& model, const std::map<uint32_t, Wires>& wiresOfMesh);

}  // namespace scancast::importing
