// The node hierarchy of glTF 2.0.

#include <glm/gtc/quaternion.hpp>

#include "core/import/formats/readers.hpp"
#include "core/import/gltf/materials.hpp"
#include "core/import/gltf/primitive.hpp"
#include "core/import/properties.hpp"

namespace scancast::importing {
namespace {

void requireSupportedExtensions(const Json& root) {
  static const std::set<std::string> kSupported{"EXT_mesh_gpu_instancing", "EXT_meshopt_compression",
                                                "EXT_texture_webp",        "KHR_draco_mesh_compression",
                                                "KHR_lights_punctual",     "KHR_materials_emissive_strength",
                                                "KHR_materials_ior",       "KHR_materials_pbrSpecularGlossiness",
                                                "KHR_materials_specular",  "KHR_materials_transmission",
                                                "KHR_materials_unlit",     "KHR_materials_variants",
                                                "KHR_materials_volume",    "KHR_mesh_quantization",
                                                "KHR_node_visibility",     "KHR_texture_basisu",
                                                "KHR_texture_transform"};
  std::string missing;
  for (const Json& entry : member(root, "extensionsRequired")) {
    const auto name = entry.get<std::string>();
    if (!kSupported.contains(name)) missing += (missing.empty() ? "" : ", ") + name;
  }
  if (!missing.empty())
    throw Error("unsupported_format", "it requires a glTF extension that is not supported: " + missing);
}

dmat4 compose(const dvec3& offset, const dvec4& rotation, const dvec3& scale) {
  dmat4 matrix = glm::mat4_cast(glm::normalize(glm::dquat(rotation.w, rotation.x, rotation.y, rotation.z)));
  for (int axis = 0; axis < 3; ++axis) matrix[axis] *= scale[axis];
  matrix[3] = dvec4(offset, 1);
  return matrix;
}

dmat4 localTransform(const Json& node) {
  if (node.contains("matrix")) return matrixOf(node["matrix"]);
  return compose(vectorOf(node, "translation", dvec3(0)), vectorOf(node, "rotation", dvec4(0, 0, 0, 1)),
                 vectorOf(node, "scale", dvec3(1)));
}

class GltfReader {
 public:
  GltfReader(GltfDocument& document, Context& context)
      : document_(document),
        context_(context),
        materials_(document, context),
        nodes_(member(document.root(), "nodes")) {}

  void read() {
    context_.model.unit = 1;
    findParents();
    const Json& root = document_.root();
    if (!member(root, "scenes").empty()) {
      for (const Json& node : member(document_.entry("scenes", natural(root, "scene", 0)), "nodes"))
        visit(node, dmat4(1), 0);
    } else if (!nodes_.empty()) {
      for (size_t node = 0; node < nodes_.size(); ++node) {
        if (!parents_[node]) visit(node, dmat4(1), 0);
      }
    } else {
      for (size_t mesh = 0; mesh < member(root, "meshes").size(); ++mesh) addObject({{"mesh", mesh}}, mesh, dmat4(1));
    }
  }

 private:
  /// Also refuses cycles, by taking away nodes without parents until none is left.
  void findParents() {
    parents_.resize(nodes_.size());
    std::vector<size_t> parentCounts(nodes_.size()), freed;
    for (size_t node = 0; node < nodes_.size(); ++node) {
      for (const Json& child : member(nodes_.at(node), "children")) {
        document_.entry("nodes", child);
        parents_[natural(child)] = node;
        ++parentCounts[natural(child)];
      }
    }
    for (size_t node = 0; node < nodes_.size(); ++node) {
      if (!parents_[node]) freed.push_back(node);
    }
    for (size_t next = 0; next < freed.size(); ++next) {
      for (const Json& child : member(nodes_[freed[next]], "children")) {
        if (--parentCounts[natural(child)] == 0) freed.push_back(natural(child));
      }
    }
    const auto stuck = std::ranges::find_if(parentCounts, [](size_t count) { return count > 0; });
    if (stuck != parentCounts.end()) fail("its nodes form a cycle at or above node {}", stuck - parentCounts.begin());
  }

  void visit(const Json& index, const dmat4& parent, uint64_t depth) {
    requireAtMost(depth, kMaxNesting, "levels of nodes");
    // The format forbids a node to have two parents. A few do no harm, but many multiply.
    requireAtMost(++visits_, 16 * nodes_.size() + 100'000, "uses of nodes");
    if (visits_ % 1024 == 0) context_.progress(std::min(1.0, static_cast<double>(visits_) / nodes_.size()));
    const Json& node = document_.entry("nodes", index);
    if (!extension(node, "KHR_node_visibility").value("visible", true)) return;
    const dmat4 world = parent * localTransform(node);
    if (node.contains("mesh")) addObject(node, natural(index), world);
    if (node.contains("camera")) addCamera(node, world);
    if (const Json& light = extension(node, "KHR_lights_punctual"); light.contains("light"))
      addLight(light["light"], world);
    for (const Json& child : member(node, "children")) visit(child, world, depth + 1);
  }

  /// The first name among the node's, its mesh's and its parent's.
  std::string nameOf(const Json& node, size_t index) const {
    std::string name = node.value("name", "");
    if (name.empty()) name = document_.entry("meshes", node["mesh"]).value("name", "");
    if (name.empty() && index < parents_.size() && parents_[index]) name = nodes_[*parents_[index]].value("name", "");
    return name.empty() ? fmt::format("Node {}", index) : name;
  }

  static Json extrasOf(const Json& owner) {
    const Json& extras = member(owner, "extras");
    return extras.is_object() ? extras : Json{{"Value", extras}};
  }

  /// The container for the nearest node above that has a name.
  uint32_t containerAbove(size_t index, uint64_t depth = 0) {
    if (index >= parents_.size() || !parents_[index] || depth > kMaxNesting) return kNoIndex;
    const size_t above = *parents_[index];
    if (containers_.contains(above)) return containers_[above];
    const uint32_t parent = containerAbove(above, depth + 1);
    const std::string name = nodes_[above].value("name", "");
    if (name.empty()) return containers_[above] = parent;
    return containers_[above] = context_.addContainer({.name = name,
                                                       .sourceId = std::to_string(above),
                                                       .properties = propertiesText(extrasOf(nodes_[above]), "Extras"),
                                                       .parent = parent});
  }

  void addObject(const Json& node, size_t index, const dmat4& world) {
    const std::vector<PartData> parts = partsOf(node);
    Json extras = extrasOf(document_.entry("meshes", node["mesh"]));
    extras.update(extrasOf(node));
    ObjectData object{.name = nameOf(node, index),
                      .sourceId = std::to_string(index),
                      .properties = propertiesText(extras, "Extras"),
                      .container = containerAbove(index)};
    // The joints of a skin place it; the node does not.
    for (const dmat4& transform : instanceTransforms(node, node.contains("skin") ? dmat4(1) : world)) {
      for (const PartData& part : parts) context_.addPart(object, {part.mesh, part.material, transform});
    }
    context_.model.objects.push_back(std::move(object));
  }

  std::vector<dmat4> instanceTransforms(const Json& node, const dmat4& world) {
    const Json& attributes = member(extension(node, "EXT_mesh_gpu_instancing"), "attributes");
    if (attributes.empty()) return {world};
    const auto find = [&](const char* name) {
      return attributes.contains(name) ? &document_.accessor(attributes[name]) : nullptr;
    };
    const Accessor *offsets = find("TRANSLATION"), *rotations = find("ROTATION"), *scales = find("SCALE");
    const size_t count = document_.describe(attributes.front()).count;
    requireAtMost(count, kMaxParts, "instances");
    std::vector<dmat4> result;
    for (size_t copy = 0; copy < count; ++copy) {
      const dvec4 rotation = rotations ? dvec4(rotations->triple(copy), rotations->number(copy, 3)) : dvec4(0, 0, 0, 1);
      result.push_back(world * compose(offsets ? offsets->triple(copy) : dvec3(0), rotation,
                                       scales ? scales->triple(copy) : dvec3(1)));
    }
    return result;
  }

  /// Nodes share a mesh unless they pose it.
  std::vector<PartData> partsOf(const Json& node) {
    const bool posed = node.contains("weights") || node.contains("skin");
    const uint64_t index = natural(node["mesh"]);
    if (!posed && sharedParts_.contains(index)) return sharedParts_[index];

    const Json& mesh = document_.entry("meshes", node["mesh"]);
    GltfDeformation deformation;
    for (const Json& weight : member(node.contains("weights") ? node : mesh, "weights"))
      deformation.morphWeights.push_back(weight);
    if (node.contains("skin")) deformation.joints = jointsOf(document_.entry("skins", node["skin"]));
    std::vector<PartData> parts;
    for (const Json& primitive : member(mesh, "primitives")) {
      const GltfMaterials::Use& material = materials_.of(primitive);
      parts.push_back(
          {readGltfPrimitive(document_, primitive, deformation, material.uvSets, context_), material.index});
    }
    if (!posed) sharedParts_[index] = parts;
    return parts;
  }

  std::vector<dmat4> jointsOf(const Json& skin) {
    std::vector<dmat4> joints;
    for (const Json& joint : member(skin, "joints")) {
      dmat4 world = localTransform(document_.entry("nodes", joint)), inverseBind(1);
      for (auto above = parents_[natural(joint)]; above; above = parents_[*above])
        world = localTransform(nodes_[*above]) * world;
      if (skin.contains("inverseBindMatrices")) {
        const Accessor& matrices = document_.accessor(skin["inverseBindMatrices"]);
        for (int place = 0; place < 16; ++place)
          inverseBind[place / 4][place % 4] = matrices.number(joints.size(), place);
      }
      joints.push_back(world * inverseBind);
    }
    return joints;
  }

  void addCamera(const Json& node, const dmat4& world) {
    const Json& camera = document_.entry("cameras", node["camera"]);
    std::vector<Viewpoint>& viewpoints = context_.model.viewpoints;
    Pose pose{.eye = world[3], .up = glm::normalize(dvec3(world[1]))};
    pose.target = pose.eye - glm::normalize(dvec3(world[2]));
    pose.fov = glm::degrees(member(camera, "perspective").value("yfov", glm::radians(pose.fov)));
    pose.ortho = 2 * std::abs(member(camera, "orthographic").value("ymag", 0.0));
    viewpoints.push_back(
        {node.value("name", camera.value("name", fmt::format("Camera {}", viewpoints.size() + 1))), pose});
  }

  void addLight(const Json& index, const dmat4& world) {
    const Json& source = entryOf(member(extension(document_.root(), "KHR_lights_punctual"), "lights"), index, "lights");
    const std::string type = source.value("type", "");
    Light light;
    light.kind = type == "directional" ? Light::Kind::Directional
                 : type == "spot"      ? Light::Kind::Spot
                                       : Light::Kind::Point;
    light.position = world[3];
    light.direction = -glm::normalize(dvec3(world[2]));
    light.color = vectorOf(source, "color", dvec3(1)) * source.value("intensity", 1.0);
    light.range = source.value("range", 0.0);
    light.innerCone = member(source, "spot").value("innerConeAngle", 0.0);
    light.outerCone = member(source, "spot").value("outerConeAngle", glm::quarter_pi<double>());
    context_.model.lights.push_back(light);
  }

  GltfDocument& document_;
  Context& context_;
  GltfMaterials materials_;
  const Json& nodes_;
  std::vector<std::optional<size_t>> parents_;
  std::map<uint64_t, std::vector<PartData>> sharedParts_;
  std::map<size_t, uint32_t> containers_;  ///< By node.
  uint64_t visits_ = 0;
};

}  // namespace

void readGltf(std::string bytes, Context& context) {
  try {
    GltfDocument document(std::move(bytes), context);
    requireSupportedExtensions(document.root());
    GltfReader(document, context).read();
  } catch (const Json::exception& error) {
    fail("it is not valid glTF: {}", causeOf(error));
  }
}

}  // namespace scancast::importing
