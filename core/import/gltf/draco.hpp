// Decodes glTF's Draco-compressed geometry.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

namespace draco {
class PointCloud;
}

namespace scancast::importing {

/// The geometry in a buffer view of KHR_draco_mesh_compression. Throws `Error` if it is damaged.
class DracoGeometry {
 public:
  explicit DracoGeometry(std::string_view bytes);

  size_t vertexCount() const;
  /// Three indices each. Empty for a point cloud.
  const std::vector<uint32_t>& triangles() const { return triangles_; }
  /// `components` numbers for each vertex. With `normalized`, integers are scaled to 1.
  std::vector<float> attribute(uint32_t id, int components, bool normalized) const;

 private:
  std::shared_ptr<draco::PointCloud> points_;
  std::vector<uint32_t> triangles_;
};

}  // namespace scancast::importing
