#include "core/import/formats/mesh_3mf.hpp"

#include <cmath>
#include <sstream>

#include "core/import/files/text.hpp"
#include "core/import/materials.hpp"

namespace scancast::importing {
namespace {

double numberAt(const pugi::xml_node& node, const char* name) {
  const std::string_view text = trimmed(node.attribute(name).value());
  const std::optional<double> number = parseNumber(text);
  if (!number) fail("the {} of a {} is {}, which is not a number", name, node.name(), excerpt(text));
  return *number;
}

/// From #RRGGBB or #RRGGBBAA.
vec4 hexColor(std::string_view text) {
  if (text.size() < 7) return {0.6F, 0.6F, 0.6F, 1};
  const auto number = [](std::string_view digits) { return std::strtoul(std::string(digits).c_str(), nullptr, 16); };
  const float alpha = static_cast<float>(number(text.substr(7, 2))) / 255;
  return {linearColor(number(text.substr(1, 6))), alpha > 0 ? alpha : 1};
}

Wrap tileStyle(std::string_view style) {
  return style == "mirror" ? Wrap::Mirror : style == "clamp" || style == "none" ? Wrap::Clamp : Wrap::Repeat;
}

/// The triangles of one material. A vertex is shared among those that give it the same property.
struct Batch3mf {
  MeshData mesh;
  std::map<std::pair<unsigned, const void*>, uint32_t> vertices;
};

}  // namespace

const std::vector<PartData>& Meshes3mf::of(const Package3mf::Part& part, const pugi::xml_node& object,
                                           const SlicerVolume& volume) {
  const auto [known, isNew] = built_.try_emplace({object, volume.first});
  if (isNew) known->second = build(part, object, volume);
  return known->second;
}

std::vector<PartData> Meshes3mf::build(const Package3mf::Part& part, const pugi::xml_node& object,
                                       const SlicerVolume& volume) {
  std::vector<dvec3> positions;
  for (const pugi::xml_node& vertex : object.child("mesh").child("vertices").children("vertex"))
    positions.push_back({numberAt(vertex, "x"), numberAt(vertex, "y"), numberAt(vertex, "z")});
  std::map<std::optional<uint32_t>, Batch3mf> batches;
  size_t number = 0;
  for (const pugi::xml_node& triangle : object.child("mesh").child("triangles").children("triangle")) {
    if (const size_t place = number++; place < volume.first || place > volume.last) continue;
    const unsigned group = triangle.attribute("pid").as_uint(object.attribute("pid").as_uint(UINT32_MAX));
    const unsigned first = triangle.attribute("p1").as_uint(object.attribute("pindex").as_uint());
    const Property& leading = property(part, group, first);
    auto& [mesh, vertices] = batches[leading.material];
    for (const auto& [vertexName, propertyName] : {std::pair("v1", "p1"), {"v2", "p2"}, {"v3", "p3"}}) {
      const unsigned vertex = triangle.attribute(vertexName).as_uint(UINT32_MAX);
      if (vertex >= positions.size()) fail("index {} is out of range: there are {} vertices", vertex, positions.size());
      const Property& own = property(part, group, triangle.attribute(propertyName).as_uint(first));
      const Property& used = own.material == leading.material ? own : leading;
      const auto [known, isNew] = vertices.try_emplace({vertex, &used}, mesh.positions.size());
      mesh.triangles.push_back(known->second);
      if (!isNew) continue;
      mesh.positions.push_back(positions[vertex]);
      if (used.color) mesh.colors.push_back(*used.color);
      if (used.uv) mesh.uvs[0].push_back(*used.uv);
    }
  }
  std::vector<PartData> parts;
  for (auto& [material, batch] : batches) {
    const uint32_t look = material ? *material : context_.plainMaterial(batch.mesh);
    parts.push_back({context_.addMesh(std::move(batch.mesh)), look});
  }
  return parts;
}

const Meshes3mf::Property& Meshes3mf::property(const Package3mf::Part& part, unsigned id, unsigned index) {
  static constexpr Property kNone{};
  const auto resource = part.resources.find(id);
  if (resource == part.resources.end()) return kNone;
  // A group that refers to itself finds itself empty.
  const auto [known, isNew] = groups_.try_emplace(resource->second);
  if (isNew) known->second = readGroup(part, resource->second);
  return index < known->second.size() ? known->second[index] : kNone;
}

Meshes3mf::Group Meshes3mf::readGroup(const Package3mf::Part& part, const pugi::xml_node& source) {
  Group group;
  for (const pugi::xml_node& base : source.children("base")) {
    Material material = coloredMaterial(0, 0.6F);
    material.baseColor = hexColor(base.attribute("displaycolor").value());
    if (material.baseColor.a < 1) material.alphaMode = AlphaMode::Blend;
    group.push_back({context_.addMaterial(material)});
  }
  for (const pugi::xml_node& color : source.children("color")) {
    if (!white_) white_ = context_.addMaterial(coloredMaterial(0xFFFFFF, 0.6F));
    group.push_back({white_, vec4(vec3(hexColor(color.attribute("color").value())), 1)});
  }
  if (const auto texture = part.resources.find(source.attribute("texid").as_uint(UINT32_MAX));
      texture != part.resources.end()) {
    const uint32_t material = textured(texture->second);
    for (const pugi::xml_node& place : source.children("tex2coord"))
      group.push_back({material, std::nullopt, vec2(numberAt(place, "u"), 1 - numberAt(place, "v"))});
  }
  for (const pugi::xml_node& layers : source.children("multi"))
    group.push_back(topLayer(part, source.attribute("pids").value(), layers.attribute("pindices").value()));
  return group;
}

/// Layers are not blended: the last texture shows, or else the last colour.
Meshes3mf::Property Meshes3mf::topLayer(const Package3mf::Part& part, const char* ids, const char* indices) {
  std::istringstream idList(ids), indexList(indices);
  Property top;
  for (unsigned id = 0; idList >> id;) {
    unsigned index = 0;
    indexList >> index;
    if (part.resources.contains(id) && part.resources.at(id).child("multi")) continue;
    const Property& layer = property(part, id, index);
    if (layer.uv || (layer.material && !top.uv)) top = layer;
  }
  return top;
}

uint32_t Meshes3mf::textured(const pugi::xml_node& texture) {
  const std::string path = texture.attribute("path").value();
  Material material = coloredMaterial(0xFFFFFF, 0.6F);
  material.baseColorMap.texture = context_.embedTexture(texture.hash_value(), path, package_.file(path));
  material.baseColorMap.wrapU = tileStyle(texture.attribute("tilestyleu").value());
  material.baseColorMap.wrapV = tileStyle(texture.attribute("tilestylev").value());
  material.baseColorMap.nearest = std::string_view(texture.attribute("filter").value()) == "nearest";
  return context_.addMaterial(material);
}

}  // namespace scancast::importing
