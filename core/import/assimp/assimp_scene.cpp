#include "core/import/assimp/assimp_scene.hpp"

#include <assimp/config.h>
#include <assimp/scene.h>

#include <assimp/IOSystem.hpp>
#include <assimp/Importer.hpp>
#include <glm/matrix.hpp>

#include "core/import/assimp/assimp_log.hpp"
#include "core/import/assimp/assimp_material.hpp"
#include "core/import/materials.hpp"

namespace scancast::importing {
namespace {

class NoFiles : public Assimp::IOSystem {
 public:
  bool Exists(const char* /*path*/) const override { return false; }
  char getOsSeparator() const override { return '/'; }
  Assimp::IOStream* Open(const char* /*path*/, const char* /*mode*/) override { return nullptr; }
  void Close(Assimp::IOStream* /*stream*/) override {}
};

dvec3 toPoint(const aiVector3D& vector) {
  return {vector.x, vector.y, vector.z};
}

dmat4 toMatrix(const aiMatrix4x4& m) {
  return {m.a1, m.b1, m.c1, 0, m.a2, m.b2, m.c2, 0, m.a3, m.b3, m.c3, 0, m.a4, m.b4, m.c4, 1};
}

std::optional<dvec3> fbxUp(const aiScene& scene) {
  int axis = 1, sign = 1;
  if (!scene.mMetaData || !scene.mMetaData->Get("UpAxis", axis) || axis < 0 || axis > 2) return std::nullopt;
  scene.mMetaData->Get("UpAxisSign", sign);
  dvec3 up(0);
  up[axis] = sign < 0 ? -1 : 1;
  return up;
}

/// False for the nodes that Assimp makes up.
bool hasOwnName(const aiNode& node) {
  const std::string_view name = node.mName.C_Str();
  return !name.empty() && name != "IfcMappedItem" && !name.starts_with("3DSMesh_") &&
         name.find('$') == std::string_view::npos;
}

/// Calls `action` with each use of a mesh, its transform, and the nearest node that has a name of the author's.
template <class Action>
void forEachMesh(const aiNode& node, const dmat4& world, const aiNode* owner, uint64_t depth, const Action& action) {
  requireAtMost(depth, kMaxNesting, "levels of nodes");
  if (depth <= 1 || hasOwnName(node)) owner = &node;
  for (const unsigned mesh : std::span(node.mMeshes, node.mNumMeshes)) action(mesh, world, *owner);
  for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) {
    forEachMesh(*child, world * toMatrix(child->mTransformation), owner, depth + 1, action);
  }
}

const aiMesh& meshAt(const aiScene& scene, unsigned index) {
  if (index >= scene.mNumMeshes) fail("mesh {} is out of range", index);
  return *scene.mMeshes[index];
}

MeshData verticesOf(const aiMesh& source) {
  MeshData mesh;
  for (unsigned vertex = 0; vertex < source.mNumVertices; ++vertex) {
    mesh.positions.push_back(toPoint(source.mVertices[vertex]));
    if (source.mNormals) mesh.normals.emplace_back(toPoint(source.mNormals[vertex]));
    for (size_t set = 0; set < 2; ++set) {
      if (const aiVector3D* uvs = source.mTextureCoords[set])
        mesh.uvs[set].emplace_back(uvs[vertex].x, 1 - uvs[vertex].y);
    }
    if (const aiColor4D* colors = source.mColors[0]) {
      mesh.colors.emplace_back(linearFromSrgb({colors[vertex].r, colors[vertex].g, colors[vertex].b}), 1);
    }
  }
  return mesh;
}

/// Lines and points count only in a mesh that has no faces.
uint32_t addAssimpMesh(const aiMesh& source, Context& context) {
  MeshData mesh = verticesOf(source);
  Wires wires;
  for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
    const std::span<const uint32_t> corners(face.mIndices, face.mNumIndices);
    if (corners.size() == 1) wires.points.push_back(corners[0]);
    if (corners.size() == 2) wires.addStrip(corners);
    if (corners.size() > 2) mesh.addFace(corners);
  }
  if (mesh.faceCount() > 0) wires = {};
  return context.addMesh(std::move(mesh), std::move(wires));
}

}  // namespace

AssimpScene::AssimpScene(std::string_view bytes, const std::string& extension)
    : importer_(std::make_shared<Assimp::Importer>()) {
  importer_->SetIOHandler(new NoFiles);  // The importer owns it.
  importer_->SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  importer_->SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, false);
  importer_->SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);
  AssimpLog log;
  scene_ = importer_->ReadFileFromMemory(bytes.data(), bytes.size(), 0, extension.c_str());
  if (!scene_ || !scene_->mRootNode) {
    std::string cause = importer_->GetErrorString();
    if (const size_t name = cause.find("$$$___magic___$$$"); name != std::string::npos)
      cause.replace(name, 17, "model");
    fail("it is broken, cut off or mislabelled: {}", cause.substr(0, 300));
  }

  if (!log.fault.empty()) fail("it is broken: {}", log.fault);
  losses_ = std::move(log.losses);

  root_ = toMatrix(scene_->mRootNode->mTransformation);
  if (extension == "fbx") up_ = fbxUp(*scene_);
  if (extension == "dae") {
    up_ = glm::round(glm::normalize(dvec3(glm::transpose(root_)[1])));
    root_ = dmat4(1);
  }
  if (extension == "3ds" || extension == "ifc") {
    const double unit = 1 / glm::length(root_[0]);
    root_ = dmat4(dmat3(1, 0, 0, 0, 0, 1, 0, -1, 0) * unit) * root_;
  }
}

Box AssimpScene::bounds() const {
  Box bounds;
  forEachMesh(*scene_->mRootNode, root_, nullptr, 0, [&](unsigned index, const dmat4& world, const aiNode&) {
    const aiMesh& mesh = meshAt(*scene_, index);
    for (const aiVector3D& vertex : std::span(mesh.mVertices, mesh.mNumVertices))
      bounds.add(transformPoint(world, toPoint(vertex)));
  });
  return bounds;
}

void AssimpScene::addTo(Context& context, const dvec3& offset) const {
  std::map<unsigned, uint32_t> meshes, materials;
  std::map<const aiNode*, size_t> objectOf;
  std::vector<ObjectData>& objects = context.model.objects;
  const auto add = [&](unsigned index, const dmat4& world, const aiNode& owner) {
    const aiMesh& source = meshAt(*scene_, index);
    if (!meshes.contains(index)) meshes[index] = addAssimpMesh(source, context);
    if (!materials.contains(source.mMaterialIndex)) {
      materials[source.mMaterialIndex] =
          context.addMaterial(readAssimpMaterial(*scene_, source.mMaterialIndex, context));
    }
    const auto [object, isNew] = objectOf.try_emplace(&owner, objects.size());
    if (isNew) objects.push_back({(hasOwnName(owner) ? owner.mName : source.mName).C_Str()});
    context.addPart(objects[object->second], {meshes[index], materials[source.mMaterialIndex], world});
  };
  forEachMesh(*scene_->mRootNode, translation(offset) * root_, nullptr, 0, add);
  for (const std::string& loss : losses_) context.warn("a part may be missing: " + loss);
  if (up_ && glm::length(*up_) == 1) context.model.up = *up_;
}

}  // namespace scancast::importing
