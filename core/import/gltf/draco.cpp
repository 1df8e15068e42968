#include "core/import/gltf/draco.hpp"

#include <draco/compression/decode.h>

#include "core/import/limits.hpp"

namespace scancast::importing {

DracoGeometry::DracoGeometry(std::string_view bytes) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  auto decoded = draco::Decoder().DecodePointCloudFromBuffer(&buffer);
  if (!decoded.ok()) fail("its Draco data is damaged: {}", decoded.status().error_msg());
  points_ = std::move(decoded).value();
  const auto* mesh = dynamic_cast<const draco::Mesh*>(points_.get());
  for (draco::FaceIndex face(0); mesh && face < mesh->num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh->face(face)) triangles_.push_back(corner.value());
  }
}

size_t DracoGeometry::vertexCount() const {
  return points_->num_points();
}

std::vector<float> DracoGeometry::attribute(uint32_t id, int components, bool normalized) const {
  const int index = points_->GetAttributeIdByUniqueId(id);
  if (index < 0) fail("its Draco data lacks attribute {}", id);
  draco::PointAttribute& source = *points_->attribute(index);
  source.set_normalized(normalized);
  std::vector<float> numbers(vertexCount() * components);
  for (uint32_t vertex = 0; vertex < vertexCount(); ++vertex) {
    if (!source.ConvertValue(source.mapped_index(draco::PointIndex(vertex)), components,
                             &numbers[size_t{vertex} * components])) {
      fail("its Draco attribute {} is damaged", id);
    }
  }
  return numbers;
}

}  // namespace scancast::importing
