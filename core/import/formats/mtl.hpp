// Wavefront's material files.
#pragma once

#include "core/import/context.hpp"
#include "core/import/materials.hpp"

namespace scancast::importing {

/// The materials of an OBJ file's MTL files. Whatever is missing or broken in them is a warning.
class MaterialLibrary {
 public:
  explicit MaterialLibrary(Context& context) : context_(context) {}

  /// `names` follows `mtllib`: one name, which may have spaces, or several.
  void load(std::string_view names);
  /// The index in the model of what follows `usemtl`. Ask after all files are loaded.
  std::optional<uint32_t> use(const std::string& name);

 private:
  struct Entry {
    PhongMaterial phong;
    bool hasDissolve = false;
  };

  std::optional<uint32_t> resolve(const std::string& name);
  bool loadFile(std::string_view name);
  void readStatement(const std::string& keyword, LineReader& lines, Entry& entry, const Path& folder);
  TextureUse readMap(LineReader& lines, const Path& folder, bool onlyNormals = false);

  Context& context_;
  std::map<std::string, Entry> entries_;
  std::map<std::string, std::optional<uint32_t>> used_;
  std::set<Path> loaded_;
  bool incomplete_ = false;
};

}  // namespace scancast::importing
