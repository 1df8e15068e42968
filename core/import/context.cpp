#include "core/import/context.hpp"

#include <algorithm>
#include <cmath>

#include "core/import/files/text.hpp"
#include "core/import/sides.hpp"
#include "core/import/textures.hpp"
#include "core/import/validate.hpp"

namespace scancast::importing {
namespace {

constexpr size_t kMostWarnings = 100, kMostMissingNamed = 10;

}  // namespace

// Scanners write NaN for a ray that met nothing.
void Context::dropBrokenPoints(MeshData& mesh, Wires& wires) {
  const auto isBroken = [](const dvec3& position) { return !std::isfinite(position.x + position.y + position.z); };
  const auto sound = std::ranges::find_if_not(mesh.positions, isBroken);
  const size_t count = std::erase_if(
      wires.points, [&](uint32_t point) { return point < mesh.positions.size() && isBroken(mesh.positions[point]); });
  if (count > 0) warn(fmt::format("{} of its points are not finite numbers, and are left out", count));
  if (sound != mesh.positions.end()) std::ranges::replace_if(mesh.positions, isBroken, dvec3(*sound));
}

Context::Context(FileTree& tree, Path file, Path top, ReportShare report)
    : progress(std::move(report)), tree_(tree), file_(std::move(file)), sideFiles_(tree, std::move(top)) {
  if (!progress) progress = [](double) {};
}

std::string Context::modelName() const {
  return file_.stem();
}

void Context::warn(const std::string& message) {
  std::vector<std::string>& warnings = model.warnings;
  if (warnings.size() > kMostWarnings) return;
  std::string text = printable(message.substr(0, 500));
  if (std::ranges::find(warnings, text) != warnings.end()) return;
  warnings.push_back(warnings.size() < kMostWarnings ? std::move(text) : "further warnings are left out");
}

void Context::warnOfDegrees() {
  warn(
      "its coordinates are geographic, in degrees, so it looks far too tall; project it to metres first, as cjio "
      "and PDAL can");
}

std::optional<Path> Context::find(std::string_view name, const Path& from) {
  std::optional<Path> found = sideFiles_.find(name, from);
  std::string expected(unquoted(name));
  std::ranges::replace(expected, '\\', '/');
  if (!expected.empty()) sources_.insert(found.value_or(from / Path(expected).relative_path()).lexically_normal());
  return found;
}

std::string Context::read(const Path& file) {
  try {
    return tree_.read(file);
  } catch (const Error& error) {
    throw Error(error.code(), fmt::format("{}: {}", printable(file.filename()), error.what()));
  }
}

std::shared_ptr<const Texture> Context::loadTexture(std::string_view name, const Path& from) {
  const std::optional<Path> file = find(name, from);
  if (!file) {
    missingTextures_.emplace(name);
    if (missingTextures_.size() <= kMostMissingNamed)
      warn(fmt::format("the texture \"{}\" is missing", unquoted(name)));
    return nullptr;
  }
  const auto [known, isNew] = textures_.try_emplace(*file);
  try {
    if (isNew) known->second = checkedTexture(file->filename(), read(*file));
  } catch (const Error& error) {
    warn(error.what());
  }
  return known->second;
}

std::shared_ptr<const Texture> Context::embedTexture(uint64_t number, const std::string& name, std::string_view bytes) {
  const auto [known, isNew] = embeddedTextures_.try_emplace(number);
  if (isNew) known->second = checkedTexture(name, std::string(bytes));
  return known->second;
}

std::shared_ptr<const Texture> Context::checkedTexture(const std::string& name, std::string bytes) try {
  return usableTexture(printable(name), std::move(bytes), *this);
} catch (const Error& error) {
  warn(fmt::format("the texture \"{}\" is left out: {}", name, error.what()));
  return nullptr;
}

uint32_t Context::addMaterial(Material material) {
  model.materials.push_back(std::move(material));
  return model.materials.size() - 1;
}

uint32_t Context::plainMaterial(const MeshData& mesh) {
  std::optional<uint32_t>& index = plainMaterials_[mesh.colors.empty()];
  if (!index) {
    Material material;
    if (!mesh.colors.empty()) material.baseColor = vec4(1);
    material.roughness = 0.6F;
    index = addMaterial(material);
  }
  return *index;
}

uint32_t Context::addMesh(MeshData mesh, Wires wires) {
  const auto index = static_cast<uint32_t>(model.meshes.size());
  if (wires.isCloud()) dropBrokenPoints(mesh, wires);
  model.meshes.push_back(std::move(mesh));
  if (!wires.empty()) wires_[index] = std::move(wires);
  return index;
}

void Context::addPart(ObjectData& object, const PartData& part) {
  const auto wires = wires_.find(part.mesh);
  const uint64_t faces = wires == wires_.end() ? model.meshes[part.mesh].faceCount() : wires->second.faceCount();
  if (faces == 0 && wires == wires_.end() && !model.meshes[part.mesh].points) return;
  requireAtMost(faceCount_ += faces, kMaxFaces, "faces");
  requireAtMost(++partCount_, kMaxParts, "placed meshes");
  object.parts.push_back(part);
}

uint32_t Context::addContainer(ContainerData container) {
  requireAtMost(model.containers.size(), kMaxParts, "groups");
  container.name = printable(std::move(container.name));
  container.className = printable(std::move(container.className));
  container.sourceId = printable(std::move(container.sourceId));
  model.containers.push_back(std::move(container));
  return model.containers.size() - 1;
}

uint32_t Context::addFormerName(std::string name) {
  requireAtMost(model.formerNames.size(), kMaxParts, "objects");
  model.formerNames.push_back(printable(name.empty() ? modelName() : std::move(name)));
  return model.formerNames.size() - 1;
}

void Context::addObject(std::string name, MeshData mesh, Wires wires, std::optional<uint32_t> material) {
  if (!material) material = plainMaterial(mesh);
  model.objects.push_back({std::move(name)});
  addPart(model.objects.back(), {addMesh(std::move(mesh), std::move(wires)), *material});
}

ModelData Context::finish() {
  std::erase_if(model.objects, [](const ObjectData& object) { return object.parts.empty(); });
  if (model.objects.empty()) fail("it holds nothing to draw");
  for (ObjectData& object : model.objects) {
    object.name = printable(object.name.empty() ? modelName() : object.name);
    object.className = printable(std::move(object.className));
    object.sourceId = printable(std::move(object.sourceId));
  }
  if (model.unit && !(*model.unit > 0 && *model.unit < kMaxCoordinate)) model.unit.reset();
  for (Viewpoint& viewpoint : model.viewpoints) viewpoint.name = printable(viewpoint.name);
  for (const std::string& repair : validate(model)) warn(repair);
  if (missingTextures_.size() > kMostMissingNamed)
    warn(fmt::format("{} further textures are missing", missingTextures_.size() - kMostMissingNamed));
  separateSides(model);
  replaceWires(*this, wires_);
  model.sources.assign(sources_.begin(), sources_.end());
  return std::move(model);
}

}  // namespace scancast::importing
