#include "core/scene/model_data.hpp"

namespace scancast {

void MeshData::addFace(std::span<const uint32_t> outline) {
  lastWasTriangle_ = outline.size() == 3;
  if (lastWasTriangle_) {
    triangles.insert(triangles.end(), outline.begin(), outline.end());
    return;
  }
  polygonEnds.push_back(0);
  addHole(outline);
}

void MeshData::addHole(std::span<const uint32_t> ring) {
  if (lastWasTriangle_) {
    lastWasTriangle_ = false;
    corners.insert(corners.end(), triangles.end() - 3, triangles.end());
    triangles.resize(triangles.size() - 3);
    ringEnds.push_back(static_cast<uint32_t>(corners.size()));
    polygonEnds.push_back(0);
  }
  corners.insert(corners.end(), ring.begin(), ring.end());
  ringEnds.push_back(static_cast<uint32_t>(corners.size()));
  polygonEnds.back() = static_cast<uint32_t>(ringEnds.size());
}

}  // namespace scancast
