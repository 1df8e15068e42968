// The state of one import, through which every reader adds to the model.
#pragma once

#include <map>
#include <set>

#include "core/import/files/line_reader.hpp"
#include "core/import/files/side_files.hpp"
#include "core/import/import.hpp"
#include "core/import/limits.hpp"
#include "core/import/wires.hpp"
#include "core/scene/model_data.hpp"

namespace scancast::importing {

/// What the reader of every format works with: the model so far, its side files and its warnings.
class Context {
 public:
  /// Side files are searched for below `top`.
  Context(FileTree& tree, Path file, Path top, ReportShare report = {});

  ModelData model;
  ReportShare progress;  ///< Never empty.
  ConverterOptions converters;

  Path folder() const { return file_.parent_path(); }
  /// The file's name without its extension.
  std::string modelName() const;

  /// A warning is kept once.
  void warn(const std::string& message);
  /// For a model whose x and y are longitude and latitude.
  void warnOfDegrees();
  /// Finds a file that is named in a file in `from`, and notes it among the model's sources, found or not.
  std::optional<Path> find(std::string_view name, const Path& from);
  std::string read(const Path& file);

  /// These give null, and a warning, for a picture that is missing, unreadable or too large. Each is kept once: by
  /// its file, or by its `number` among those that the model embeds.
  std::shared_ptr<const Texture> loadTexture(std::string_view name, const Path& from);
  std::shared_ptr<const Texture> embedTexture(uint64_t number, const std::string& name, std::string_view bytes);

  uint32_t addMaterial(Material material);
  /// For faces that have none: white if their vertices have colours, else grey.
  uint32_t plainMaterial(const MeshData& mesh);
  /// With `wires`, the mesh has vertices but no faces yet; it gets them when the size of the model is known.
  uint32_t addMesh(MeshData mesh, Wires wires = {});
  /// Counts the part against the limits, so that a file that places too much is refused early.
  void addPart(ObjectData& object, const PartData& part);
  uint32_t addContainer(ContainerData container);
  /// Adds to `ModelData::formerNames`. A reader that calls this must do so for every object of version 0.1.
  uint32_t addFormerName(std::string name);
  /// An object of one mesh, in the plain material unless another is given.
  void addObject(std::string name, MeshData mesh, Wires wires = {}, std::optional<uint32_t> material = {});

  /// The model as `ModelData` promises it. Throws `Error` if it is broken or empty.
  ModelData finish();

 private:
  void dropBrokenPoints(MeshData& mesh, Wires& wires);
  std::shared_ptr<const Texture> checkedTexture(const std::string& name, std::string bytes);

  FileTree& tree_;
  Path file_;
  SideFiles sideFiles_;
  std::map<Path, std::shared_ptr<const Texture>> textures_;
  std::map<uint64_t, std::shared_ptr<const Texture>> embeddedTextures_;
  std::set<std::string> sources_, missingTextures_;
  std::map<uint32_t, Wires> wires_;
  std::array<std::optional<uint32_t>, 2> plainMaterials_;
  uint64_t faceCount_ = 0, partCount_ = 0;
};

}  // namespace scancast::importing
