// The triangles of a 3MF object, with the colours and textures of the materials extension.
#pragma once

#include "core/import/context.hpp"
#include "core/import/formats/package_3mf.hpp"

namespace scancast::importing {

class Meshes3mf {
 public:
  Meshes3mf(Package3mf& package, Context& context) : package_(package), context_(context) {}

  /// A part for each material among the triangles of a volume. Its meshes are made once.
  const std::vector<PartData>& of(const Package3mf::Part& part, const pugi::xml_node& object,
                                  const SlicerVolume& volume);

 private:
  /// One entry of a group of properties.
  struct Property {
    std::optional<uint32_t> material;
    std::optional<vec4> color;
    std::optional<vec2> uv;
  };
  using Group = std::vector<Property>;

  std::vector<PartData> build(const Package3mf::Part& part, const pugi::xml_node& object, const SlicerVolume& volume);
  const Property& property(const Package3mf::Part& part, unsigned id, unsigned index);
  Group readGroup(const Package3mf::Part& part, const pugi::xml_node& source);
  Property topLayer(const Package3mf::Part& part, const char* ids, const char* indices);
  uint32_t textured(const pugi::xml_node& texture);

  Package3mf& package_;
  Context& context_;
  std::map<std::pair<pugi::xml_node, size_t>, std::vector<PartData>> built_;  ///< By object and first triangle.
  std::map<pugi::xml_node, Group> groups_;
  std::optional<uint32_t> white_;
};

}  // namespace scancast::importing
