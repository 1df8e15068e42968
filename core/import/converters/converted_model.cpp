#include "core/import/converters/converted_model.hpp"

#include "core/import/creases.hpp"
#include "core/import/files/text.hpp"
#include "core/import/materials.hpp"
#include "core/import/properties.hpp"

namespace scancast::importing {
namespace {

/// The number in `fields[key]`, which refers to one of `count` earlier records. `kNoIndex` if it is absent.
uint32_t referenceIn(const Json& fields, std::string_view key, size_t count) {
  const uint64_t index = natural(fields, key, kNoIndex);
  if (index != kNoIndex && index >= count) fail("{} {} is out of range", key, index);
  return index;
}

/// Cuts the arrays of a mesh record from its bytes.
class MeshArrays {
 public:
  explicit MeshArrays(const Record& record) : sizes_(record.fields), rest_(record.bytes) {}

  template <class Element>
  void take(std::string_view name, std::vector<Element>& array) {
    const uint64_t size = natural(sizes_, name, 0);
    if (size > rest_.size() || size % sizeof(Element) != 0) fail("the {} of a mesh are incomplete", name);
    array.resize(size / sizeof(Element));
    std::copy_n(rest_.data(), size, reinterpret_cast<char*>(array.data()));
    rest_.remove_prefix(size);
  }

 private:
  const Json& sizes_;
  std::string_view rest_;
};

bool rises(const std::vector<uint32_t>& ends, size_t total) {
  return ends.empty() ? total == 0
                      : ends[0] > 0 && ends.back() == total &&
                            std::ranges::adjacent_find(ends, std::greater_equal()) == ends.end();
}

void requireConsistent(const MeshData& mesh) {
  for (const size_t size : {mesh.normals.size(), mesh.uvs[0].size(), mesh.uvs[1].size(), mesh.colors.size()}) {
    if (size != 0 && size != mesh.positions.size()) fail("the attributes of a mesh differ in length");
  }
  if (mesh.triangles.size() % 3 != 0 || !rises(mesh.ringEnds, mesh.corners.size()) ||
      !rises(mesh.polygonEnds, mesh.ringEnds.size())) {
    fail("the faces of a mesh are incomplete");
  }
}

class ConvertedModel {
 public:
  explicit ConvertedModel(Context& context) : context_(context), model_(context.model) {}

  void take(const Record& record) {
    const Json& fields = record.fields;
    const std::string type = fields.at("type");
    if (type == "model") return describeModel(fields);
    if (type == "texture") return addTexture(record);
    if (type == "material") return addMaterial(fields);
    if (type == "mesh") return addMesh(record);
    if (type == "container") return addContainer(fields);
    if (type == "object") return addObject(fields);
    if (type != "former") fail("a converter sent a record of the unknown type {}", excerpt(type));
    context_.addFormerName(fields.value("name", ""));
  }

 private:
  void describeModel(const Json& fields) {
    if (member(fields, "unit").is_number()) model_.unit = fields["unit"];
    const Json& scale = member(fields, "former_scale");
    if (scale.is_number() && scale > 0) model_.formerScale = scale;
    const dvec3 up = vectorOf(fields, "up", model_.up);
    if (glm::length(up) == 1) model_.up = up;
  }

  void addTexture(const Record& record) {
    const std::string name = record.fields.value("name", "");
    textures_.push_back(record.bytes.empty() ? context_.loadTexture(name, context_.folder())
                                             : context_.embedTexture(textures_.size(), name, record.bytes));
  }

  TextureUse mapOf(const Json& map) const {
    const uint32_t texture = referenceIn(map, "texture", textures_.size());
    if (texture == kNoIndex) return {};
    TextureUse use{upwardMapping(vectorOf(map, "scale", vec2(1)), vectorOf(map, "offset", vec2(0))),
                   textures_[texture]};
    const auto wrap = [&](const char* key) {
      const std::string mode = map.value(key, "repeat");
      return mode == "clamp" ? Wrap::Clamp : mode == "mirror" ? Wrap::Mirror : Wrap::Repeat;
    };
    use.wrapU = wrap("wrap_u");
    use.wrapV = wrap("wrap_v");
    use.uvSet = natural(map, "uv_set", 0) == 1;
    return use;
  }

  void addMaterial(const Json& fields) {
    PhongMaterial phong;
    phong.diffuseMap = mapOf(member(fields, "color_map"));
    phong.emissionMap = mapOf(member(fields, "emission_map"));
    phong.normalMap = mapOf(member(fields, "normal_map"));
    phong.opacityMap = mapOf(member(fields, "opacity_map"));
    // In these formats a texture takes the place of the colour.
    if (!phong.diffuseMap.texture) phong.diffuse = vectorOf(fields, "color", vec3(0.8F));
    phong.specular = vectorOf(fields, "specular", phong.specular);
    phong.emission = vectorOf(fields, "emission", phong.emission);
    phong.exponent = fields.value("exponent", 0.0F);
    phong.opacity = fields.value("opacity", 1.0F);
    phong.metalness = fields.value("metalness", 0.0F);
    if (fields.contains("roughness")) phong.roughness = fields["roughness"];
    materials_.push_back(context_.addMaterial(toMaterial(phong)));
  }

  void addMesh(const Record& record) {
    MeshData mesh;
    Wires wires;
    MeshArrays arrays(record);
    arrays.take("positions", mesh.positions);
    arrays.take("normals", mesh.normals);
    arrays.take("uvs", mesh.uvs[0]);
    arrays.take("second_uvs", mesh.uvs[1]);
    arrays.take("colors", mesh.colors);
    arrays.take("triangles", mesh.triangles);
    arrays.take("corners", mesh.corners);
    arrays.take("ring_ends", mesh.ringEnds);
    arrays.take("polygon_ends", mesh.polygonEnds);
    arrays.take("lines", wires.lines);
    arrays.take("points", wires.points);
    requireConsistent(mesh);
    for (vec4& color : mesh.colors) color = vec4(linearFromSrgb(color), color.a);
    for (std::vector<vec2>& uvs : mesh.uvs) {
      for (vec2& uv : uvs) uv.y = 1 - uv.y;
    }
    if (mesh.faceCount() > 0) wires = {};
    if (record.fields.contains("crease") && wires.empty())
      mesh = shadedWithCreases(mesh.positions, mesh.triangles, record.fields["crease"]);
    meshes_.push_back(context_.addMesh(std::move(mesh), std::move(wires)));
  }

  template <class Thing>
  static Thing identified(const Json& fields) {
    Thing thing{fields.value("name", "")};
    thing.className = fields.value("class", "");
    thing.sourceId = fields.value("source_id", "");
    thing.properties = propertiesText(member(fields, "properties"));
    return thing;
  }

  void addContainer(const Json& fields) {
    auto container = identified<ContainerData>(fields);
    container.parent = referenceIn(fields, "parent", model_.containers.size());
    const std::string kind = fields.value("kind", "");
    if (kind == "storey") container.kind = ContainerData::Kind::Storey;
    if (kind == "room") container.kind = ContainerData::Kind::Room;
    if (fields.contains("low")) {
      container.bounds.add(vectorOf(fields, "low", dvec3(0)));
      container.bounds.add(vectorOf(fields, "high", dvec3(0)));
    }
    if (member(fields, "elevation").is_number()) container.elevation = fields["elevation"];
    context_.addContainer(std::move(container));
  }

  void addObject(const Json& fields) {
    auto object = identified<ObjectData>(fields);
    object.container = referenceIn(fields, "container", model_.containers.size());
    object.former = referenceIn(fields, "former", model_.formerNames.size());
    for (const Json& part : member(fields, "parts")) {
      const Json& transform = member(part, "transform");
      if (std::ranges::any_of(transform, &Json::is_null)) fail("the transform of \"{}\" is not finite", object.name);
      context_.addPart(object, {meshes_.at(referenceIn(part, "mesh", meshes_.size())),
                                materials_.at(referenceIn(part, "material", materials_.size())),
                                transform.empty() ? dmat4(1) : matrixOf(transform)});
    }
    model_.objects.push_back(std::move(object));
  }

  Context& context_;
  ModelData& model_;
  std::vector<std::shared_ptr<const Texture>> textures_;
  std::vector<uint32_t> materials_, meshes_;
};

}  // namespace

void readConverted(const Converter& converter, const FileBytes& input, Context& context) {
  ConvertedModel model(context);
  runConverter(converter, input, context, [&](const Record& record) { model.take(record); });
}

}  // namespace scancast::importing
