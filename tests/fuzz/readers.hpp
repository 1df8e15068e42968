// What the fuzz targets for model files share.
#pragma once

#include <cstdlib>

#include "core/import/formats/readers.hpp"

namespace scancast::importing {

/// A folder in which the input is also the material file.
class MirrorTree : public FileTree {
 public:
  explicit MirrorTree(std::string bytes) : bytes_(std::move(bytes)) {}
  bool has(const Path& file) const override { return file == "/ell.mtl"; }
  std::string read(const Path& /*file*/) override { return bytes_; }
  std::vector<Entry> list(const Path& /*folder*/) const override { return {{"ell.mtl", false}}; }

 private:
  std::string bytes_;
};

/// Aborts unless the model keeps the promises of `ModelData`.
inline void checkPromises(const ModelData& model) {
  const auto require = [](bool holds) { holds ? void() : std::abort(); };
  for (const ObjectData& object : model.objects) {
    for (const PartData& part : object.parts)
      require(part.mesh < model.meshes.size() && part.material < model.materials.size());
  }
  for (const MeshData& mesh : model.meshes) {
    const size_t count = mesh.positions.size();
    for (const size_t size : {mesh.normals.size(), mesh.uvs[0].size(), mesh.uvs[1].size(), mesh.colors.size()})
      require(size == 0 || size == count);
    for (const uint32_t index : mesh.triangles) require(index < count);
    for (const uint32_t index : mesh.corners) require(index < count);
    for (const dvec3& position : mesh.positions) require(std::isfinite(position.x + position.y + position.z));
  }
}

template <ScanReader* Read>
void fromBytes(std::string bytes, Context& context) {
  Read(std::move(bytes), context);
}

/// Each reader must give a sound model or throw `Error`.
inline int fuzzReaders(std::initializer_list<Reader*> readers, const uint8_t* data, size_t size) {
  const std::string bytes(data, data + size);
  MirrorTree tree(bytes);
  for (Reader* reader : readers) {
    try {
      Context context(tree, "/ell.model", "/");
      reader(bytes, context);
      checkPromises(context.finish());
    } catch (const Error&) {
    }
  }
  return 0;
}

}  // namespace scancast::importing
