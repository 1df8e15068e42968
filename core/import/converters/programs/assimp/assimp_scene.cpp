#include "core/import/converters/programs/assimp/assimp_scene.hpp"

#include <assimp/config.h>

#include <assimp/IOSystem.hpp>
#include <glm/matrix.hpp>

#include "core/import/converters/programs/assimp/assimp_log.hpp"
#include "core/import/converters/programs/assimp/material_writer.hpp"
#include "core/import/converters/programs/assimp/mesh_writer.hpp"
#include "core/import/converters/programs/records.hpp"
#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

using nlohmann::json;

class NoFiles : public Assimp::IOSystem {
 public:
  bool Exists(const char* /*path*/) const override { return false; }
  char getOsSeparator() const override { return '/'; }
  Assimp::IOStream* Open(const char* /*path*/, const char* /*mode*/) override { return nullptr; }
  void Close(Assimp::IOStream* /*stream*/) override {}
};

dmat4 toMatrix(const aiMatrix4x4& m) {
  return {m.a1, m.b1, m.c1, 0, m.a2, m.b2, m.c2, 0, m.a3, m.b3, m.c3, 0, m.a4, m.b4, m.c4, 1};
}

/// A number or truth value among a node's or the scene's metadata.
std::optional<double> numberIn(const aiMetadata* metadata, const std::string& key) {
  if (!metadata) return std::nullopt;
  if (bool value = false; metadata->Get(key, value)) return value;
  if (int32_t value = 0; metadata->Get(key, value)) return value;
  if (float value = 0; metadata->Get(key, value)) return value;
  if (double value = 0; metadata->Get(key, value)) return value;
  return std::nullopt;
}

std::optional<dvec3> fbxUp(const aiScene& scene) {
  const double axis = numberIn(scene.mMetaData, "UpAxis").value_or(-1);
  if (!(axis >= 0 && axis <= 2)) return std::nullopt;
  dvec3 up(0);
  up[static_cast<int>(axis)] = numberIn(scene.mMetaData, "UpAxisSign").value_or(1) < 0 ? -1 : 1;
  return up;
}

bool nameHas(const aiNode& node, std::string_view part) {
  return std::string_view(node.mName.C_Str()).find(part) != std::string_view::npos;
}

/// False for the nodes that Assimp makes up.
bool hasOwnName(const aiNode& node) {
  return node.mName.length > 0 && !nameHas(node, "3DSMesh_") && !nameHas(node, "$Assimp") &&
         !nameHas(node, "$ColladaAutoName") && !nameHas(node, "$$$");
}

/// Version 0.1 took any name with a dollar sign for one of Assimp's.
bool hadOwnName(const aiNode& node) {
  return hasOwnName(node) && !nameHas(node, "$");
}

const aiMesh& meshAt(const aiScene& scene, unsigned index) {
  if (index >= scene.mNumMeshes) fail("mesh {} is out of range", index);
  return *scene.mMeshes[index];
}

void addBounds(const aiScene& scene, const aiNode& node, const dmat4& world, uint64_t depth, Box& bounds) {
  requireAtMost(depth, kMaxNesting, "levels of nodes");
  for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
    const aiMesh& mesh = meshAt(scene, index);
    for (const aiVector3D& vertex : std::span(mesh.mVertices, mesh.mNumVertices))
      bounds.add(transformPoint(world, dvec3(vertex.x, vertex.y, vertex.z)));
  }
  for (const aiNode* child : std::span(node.mChildren, node.mNumChildren))
    addBounds(scene, *child, world * toMatrix(child->mTransformation), depth + 1, bounds);
}

uint64_t facesBelow(const aiScene& scene, const aiNode& node) {
  uint64_t count = 0;
  for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) count += meshAt(scene, index).mNumFaces;
  for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) count += facesBelow(scene, *child);
  return count;
}

/// The first of the children that have the most faces, or null if there is none.
const aiNode* finestChild(const aiScene& scene, const aiNode& node) {
  const std::span children(node.mChildren, node.mNumChildren);
  return children.empty()
             ? nullptr
             : std::ranges::max(children, {}, [&](const aiNode* child) { return facesBelow(scene, *child); });
}

/// Game engines take "Wall_LOD1" for a coarser "Wall_LOD0", and "UCX_Wall" for the shape that things collide with.
bool isStandIn(const std::string& name, const aiNode& root) {
  const size_t mark = name.rfind("_LOD");
  if (mark != std::string::npos && mark + 5 == name.size() && name.back() > '0' && name.back() <= '9')
    return root.FindNode((name.substr(0, mark) + "_LOD0").c_str()) != nullptr;
  if (!name.starts_with("UCX_") && !name.starts_with("UBX_") && !name.starts_with("USP_")) return false;
  return root.FindNode(name.substr(4).c_str()) || root.FindNode(name.substr(4, name.rfind('_') - 4).c_str());
}

/// An object is a node that has a name of the author's, with the nameless nodes below it.
class NodeWriter {
 public:
  NodeWriter(const aiScene& scene, const NodeNotes& notes) : scene_(scene), notes_(notes), materials_(scene) {}

  void write(const dmat4& root) {
    visit(*scene_.mRootNode, {.world = root});
    const bool allHidden = std::ranges::all_of(objects_, &Object::hidden);
    if (allHidden && !objects_.empty())
      sendRecord("warning", {{"text", "all of it is marked as hidden, and is shown nevertheless"}});
    for (const Object& object : objects_) {
      if (!object.hidden || allHidden) writeObject(object);
    }
  }

 private:
  /// What a node inherits.
  struct Descent {
    dmat4 world;
    const aiNode *owner = nullptr, *formerOwner = nullptr;
    int depth = 0;
    bool hidden = false;
  };
  struct Object {
    const aiNode* node;
    std::string name;
    uint32_t former;
    bool hidden;
    std::vector<std::pair<unsigned, dmat4>> meshes;
  };

  std::string nameFor(const aiString& given) const {
    const auto known = notes_.names.find(given.C_Str());
    return known == notes_.names.end() ? given.C_Str() : known->second;
  }

  /// Assimp adds three digits to a name that it has met before.
  bool isDetailGroup(const aiNode& node) const {
    const std::string name = node.mName.C_Str();
    return notes_.detailGroups.contains(name) ||
           (name.size() > 3 && std::isdigit(static_cast<uint8_t>(name.back())) != 0 &&
            notes_.detailGroups.contains(name.substr(0, name.size() - 3)));
  }

  void visit(const aiNode& node, Descent state) {
    if (state.depth <= 1 || hasOwnName(node)) state.owner = &node;
    if (state.depth <= 1 || hadOwnName(node)) state.formerOwner = &node;
    state.hidden |= numberIn(node.mMetaData, "Visibility") == 0 || numberIn(node.mMetaData, "Show") == 0 ||
                    isStandIn(node.mName.C_Str(), *scene_.mRootNode);
    for (const unsigned mesh : std::span(node.mMeshes, node.mNumMeshes)) addMesh(mesh, state);
    const aiNode* finest = isDetailGroup(node) ? finestChild(scene_, node) : nullptr;
    for (unsigned index = 0; index < node.mNumChildren; ++index) {
      const aiNode& child = *node.mChildren[index];
      visit(child, {state.world * toMatrix(child.mTransformation), state.owner, state.formerOwner, state.depth + 1,
                    state.hidden || (finest && &child != finest)});
    }
  }

  void addMesh(unsigned index, const Descent& state) {
    const aiString& meshName = meshAt(scene_, index).mName;
    if (!formers_.contains(state.formerOwner)) {
      const aiNode& owner = *state.formerOwner;
      formers_[&owner] = sendRecord("former", {{"name", nameFor(hadOwnName(owner) ? owner.mName : meshName)}});
    }
    const auto [place, isNew] = objectOf_.try_emplace({state.owner, state.hidden}, objects_.size());
    if (isNew) {
      objects_.push_back({state.owner, nameFor(hasOwnName(*state.owner) ? state.owner->mName : meshName),
                          formers_[state.formerOwner], state.hidden});
    }
    objects_[place->second].meshes.emplace_back(index, state.world);
  }

  /// The container for the nearest named node above `node`, or null.
  json containerAbove(const aiNode& node) {
    const aiNode* above = node.mParent;
    if (!above || !above->mParent) return nullptr;
    if (!hasOwnName(*above)) return containerAbove(*above);
    if (!containers_.contains(above)) {
      json fields{{"name", nameFor(above->mName)}};
      if (const json parent = containerAbove(*above); !parent.is_null()) fields["parent"] = parent;
      containers_[above] = sendRecord("container", fields);
    }
    return containers_[above];
  }

  void writeObject(const Object& object) {
    json fields{{"name", object.name}, {"former", object.former}};
    if (const json container = containerAbove(*object.node); !container.is_null()) fields["container"] = container;
    if (const aiMetadata* metadata = object.node->mMetaData) {
      if (aiString text; metadata->Get("Collada_id", text)) fields["source_id"] = text.C_Str();
      addProperties(*metadata, fields["properties"]["Attributes"]);
    }
    for (const auto& [index, world] : object.meshes) {
      const aiMesh& mesh = meshAt(scene_, index);
      if (!meshes_.contains(index)) meshes_[index] = writeMesh(mesh);
      fields["parts"].push_back(partRecord(meshes_[index], materials_.material(mesh.mMaterialIndex), world));
    }
    sendRecord("object", fields);
  }

  /// The text that an author has attached to a node. Its numbers are mostly the modeller's own settings.
  static void addProperties(const aiMetadata& metadata, json& group) {
    for (unsigned index = 0; index < metadata.mNumProperties; ++index) {
      const std::string key = metadata.mKeys[index].C_Str();
      if (key.starts_with("Collada_") || key == "currentUVSet") continue;
      if (aiString text; metadata.Get(index, text) && text.length > 0) group[key] = text.C_Str();
    }
  }

  const aiScene& scene_;
  const NodeNotes& notes_;
  MaterialWriter materials_;
  std::vector<Object> objects_;
  std::map<std::pair<const aiNode*, bool>, size_t> objectOf_;
  std::map<const aiNode*, uint32_t> formers_, containers_;
  std::map<unsigned, uint32_t> meshes_;
};

}  // namespace

AssimpScene::AssimpScene(std::string_view bytes, const std::string& extension) {
  importer_.SetIOHandler(new NoFiles);  // The importer owns it.
  importer_.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  importer_.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, false);
  importer_.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);
  AssimpLog log;
  scene_ = importer_.ReadFileFromMemory(bytes.data(), bytes.size(), 0, extension.c_str());
  if (!scene_ || !scene_->mRootNode) {
    std::string cause = importer_.GetErrorString();
    if (cause.find("bad_alloc") != std::string::npos) throw std::bad_alloc();
    if (const size_t name = cause.find("$$$___magic___$$$"); name != std::string::npos)
      cause.replace(name, 17, "model");
    fail("it is broken, cut off or mislabelled: {}", cause.substr(0, 300));
  }

  if (!log.fault.empty()) fail("it is broken: {}", log.fault);
  losses_ = std::move(log.losses);

  root_ = toMatrix(scene_->mRootNode->mTransformation);
  if (extension == "fbx") {
    up_ = fbxUp(*scene_);
    if (const auto centimetres = numberIn(scene_->mMetaData, "UnitScaleFactor")) unit_ = *centimetres / 100;
  }
  if (extension == "dae") {
    up_ = glm::round(glm::normalize(dvec3(glm::transpose(root_)[1])));
    unit_ = glm::length(root_[0]);
    root_ = dmat4(1);
  }
  if (extension == "3ds") {
    const double unit = 1 / glm::length(root_[0]);
    root_ = dmat4(dmat3(1, 0, 0, 0, 0, 1, 0, -1, 0) * unit) * root_;
  }
}

Box AssimpScene::bounds() const {
  Box bounds;
  addBounds(*scene_, *scene_->mRootNode, root_, 0, bounds);
  return bounds;
}

void AssimpScene::send(const dvec3& offset, const NodeNotes& notes) const {
  json fields;
  if (up_ && glm::length(*up_) == 1) fields["up"] = {up_->x, up_->y, up_->z};
  // Assimp has rounded the file's number to a float.
  if (unit_) fields["unit"] = std::strtod(fmt::format("{:.6g}", *unit_).c_str(), nullptr);
  sendRecord("model", fields);
  NodeWriter(*scene_, notes).write(translation(offset) * root_);
  for (const std::string& loss : losses_) sendRecord("warning", {{"text", "a part may be missing: " + loss}});
}

}  // namespace scancast::importing
