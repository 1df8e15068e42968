#include "core/import/formats/molecule.hpp"

#include "core/import/materials.hpp"
#include "core/import/polyhedra.hpp"

namespace scancast::importing {
namespace {

/// After the models of Corey, Pauling and Koltun.
uint32_t elementColor(const std::string& symbol) {
  static const std::map<std::string, uint32_t> kColors{
      {"H", 0xF2F2F2},  {"D", 0xF2F2F2},  {"C", 0x8C8C8C},  {"N", 0x3556E8},  {"O", 0xE8261C},  {"S", 0xF2DB30},
      {"P", 0xF58414},  {"Se", 0xF5A623}, {"F", 0x8FDB58},  {"Cl", 0x2FCC3A}, {"Br", 0x9E2B25}, {"I", 0x8A1F9E},
      {"B", 0xF5B5A8},  {"Si", 0xE3C29B}, {"Na", 0xA35EE8}, {"K", 0x8A45CC},  {"Mg", 0x74D629}, {"Ca", 0x3FAF4A},
      {"Fe", 0xD96A35}, {"Zn", 0x7C82AD}, {"Cu", 0xC47F38}, {"Mn", 0x9A7BC2}, {"Ni", 0x58C45E}, {"Au", 0xF2C62B}};
  const auto known = kColors.find(symbol);
  return known == kColors.end() ? 0xE878B4 : known->second;
}

/// An icosahedron with each face split in four, shaded as a sphere.
MeshData atomMesh() {
  MeshData mesh = symmetricPolyhedron({{0, 1, kGoldenRatio}, {1, 0, 0}, {1, kGoldenRatio + 1, kGoldenRatio}});
  mesh.normals.assign(mesh.positions.begin(), mesh.positions.end());
  return mesh;
}

}  // namespace

Molecule::Molecule(Context& context) : context_(context), mesh_(context.addMesh(atomMesh())) {
  context.model.unit = 1e-10;
}

uint32_t Molecule::chainOf(const std::string& id) {
  if (id.empty()) return kNoIndex;
  const auto [chain, isNew] = chains_.try_emplace(id);
  if (isNew) chain->second = context_.addContainer({.name = "Chain " + id, .className = "Chain", .sourceId = id});
  return chain->second;
}

void Molecule::add(const Atom& atom) {
  std::vector<ObjectData>& objects = context_.model.objects;
  std::string name =
      fmt::format("{} {}{}{}", atom.residue, atom.number, atom.chain.empty() ? "" : ", chain ", atom.chain);
  if (objects.empty() || objects.back().name != name) {
    objects.push_back({.name = std::move(name),
                       .className = atom.residue,
                       .sourceId = atom.chain.empty() ? atom.number : atom.chain + '/' + atom.number,
                       .container = chainOf(atom.chain)});
    alternative_ = 0;
  }
  if (!alternative_) alternative_ = atom.alternative;
  if (atom.alternative && atom.alternative != alternative_) return;

  const auto [material, isNew] = materials_.try_emplace(atom.element);
  if (isNew) material->second = context_.addMaterial(coloredMaterial(elementColor(atom.element), 0.4F));
  dmat4 transform(atom.radius);
  transform[3] = dvec4(atom.position, 1);
  context_.addPart(objects.back(), {mesh_, material->second, transform});
}

}  // namespace scancast::importing
