// Gathers the museum's parts into a model, with one material for each finish.
#pragma once

#include <map>

#include "core/import/museum/forms.hpp"

namespace scancast::museum {

enum class Finish : uint8_t {
  Plaster,
  Stone,
  Marble,
  GreenMarble,
  RedMarble,
  Slate,
  Paving,
  Parquet,
  RedWall,
  GreenWall,
  BlueWall,
  Carpet,
  Wood,
  Leather,
  Iron,
  Gold,
  Copper,
  Glass,
  Lamp,
  AmberPane,
  BluePane,
  Terracotta,
  Soil,
  Frond,
  Twig,
  Grass,
  Water,
  Red,
  Yellow,
  Blue,
  Teal,
  Count
};

/// Parts that are placed together, any number of times.
using Assembly = std::vector<PartData>;

/// Collects the museum's meshes, materials and objects.
class Builder {
 public:
  Builder();

  ModelData model;

  PartData part(MeshData mesh, Finish finish, const dmat4& transform = dmat4(1));
  PartData box(const dvec3& low, const dvec3& high, Finish finish);
  /// Objects of the same name are numbered.
  void place(const std::string& name, const Assembly& parts, const dmat4& transform = dmat4(1));

 private:
  std::map<std::string, int> uses_;
};

/// Another use of the same mesh.
PartData moved(PartData part, const dmat4& transform);
void include(Assembly& whole, const Assembly& parts, const dmat4& transform);

}  // namespace scancast::museum
