#include "tests/core/import/import_test.hpp"

#include <fmt/core.h>
#include <stb/stb_image_write.h>

#include <fstream>
#include <glm/matrix.hpp>

#include "core/error.hpp"
#include "core/geometry/polygon.hpp"
#include "core/import/validate.hpp"

namespace scancast {
namespace {

template <class Action>
void forEachRing(const MeshData& mesh, Action action) {
  for (size_t first = 0; first < mesh.triangles.size(); first += 3) action(std::span(mesh.triangles).subspan(first, 3));
  for (uint32_t first = 0; const uint32_t end : mesh.ringEnds) {
    action(std::span(mesh.corners).subspan(first, end - first));
    first = end;
  }
}

std::string written(const dvec3& vector) {
  return fmt::format("({:.4f} {:.4f} {:.4f})", vector.x, vector.y, vector.z);
}

}  // namespace

Import::Import() {
  std::string pattern = std::filesystem::temp_directory_path() / "scancast-import-XXXXXX";
  folder_ = mkdtemp(pattern.data());
  write("ell.mtl", sample("ell.mtl"));
  write("maps/wall.png", png());
}

Import::~Import() {
  std::filesystem::remove_all(folder_);
}

std::filesystem::path Import::write(const std::string& name, const std::string& bytes) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
  return folder_ / name;
}

ModelData Import::read(const std::string& name, const std::string& bytes, const ImportOptions& options) const {
  return importModel(write(name, bytes), options);
}

testing::AssertionResult Import::refuses(const std::string& name, const std::string& bytes,
                                         const std::string& cause) const {
  try {
    read(name, bytes);
    return testing::AssertionFailure() << name << " was read";
  } catch (const Error& error) {
    const std::string message = error.what();
    return testing::AssertionResult(message.find(name) != std::string::npos && message.find(cause) != std::string::npos)
           << message;
  }
}

std::string sample(const std::string& name) {
  std::ifstream file(std::filesystem::path(SAMPLES) / name, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (size_t place = 0; (place = text.find(from, place)) != std::string::npos; place += to.size())
    text.replace(place, from.size(), to);
  return text;
}

std::string png(int width, uint8_t alpha) {
  const std::vector<uint8_t> pixels(size_t{4} * width, alpha);
  std::string file;
  const auto append = [](void* target, void* bytes, int size) {
    static_cast<std::string*>(target)->append(static_cast<char*>(bytes), size);
  };
  stbi_write_png_to_func(append, &file, width, 1, 4, pixels.data(), 0);
  return file;
}

std::string appearance(const ModelData& model) {
  std::string text;
  for (const ObjectData& object : model.objects) {
    for (const PartData& part : object.parts) {
      const MeshData& mesh = model.meshes[part.mesh];
      const Material& material = model.materials[part.material];
      text += written(material.baseColor);
      if (const auto& texture = material.baseColorMap.texture)
        text += fmt::format(" texture of {} bytes", texture->bytes.size());
      forEachRing(mesh, [&](std::span<const uint32_t> ring) {
        text += '\n';
        for (const uint32_t vertex : ring) {
          text += written(transformPoint(part.transform, mesh.positions[vertex]));
          if (!mesh.uvs[0].empty()) text += written({mesh.uvs[0][vertex], 0});
          if (!mesh.colors.empty()) text += written(mesh.colors[vertex]);
        }
      });
    }
  }
  for (const std::string& warning : model.warnings) text += '\n' + warning;
  return text;
}

dvec3 areaOf(const ModelData& model) {
  dvec3 sum(0);
  for (const ObjectData& object : model.objects) {
    for (const PartData& part : object.parts) {
      const MeshData& mesh = model.meshes[part.mesh];
      forEachRing(mesh, [&](std::span<const uint32_t> ring) {
        std::vector<dvec3> points;
        for (const uint32_t vertex : ring) points.push_back(transformPoint(part.transform, mesh.positions[vertex]));
        sum += areaVector(points) * (glm::determinant(part.transform) < 0 ? -0.5 : 0.5);
      });
    }
  }
  return sum;
}

testing::AssertionResult spans(const ModelData& model, const dvec3& low, const dvec3& high, double tolerance) {
  const Box bounds = importing::boundsOf(model);
  return testing::AssertionResult(glm::distance(bounds.low, low) <= tolerance &&
                                  glm::distance(bounds.high, high) <= tolerance)
         << written(bounds.low) << " to " << written(bounds.high);
}

testing::AssertionResult warnsOf(const ModelData& model, const std::string& words) {
  std::string all;
  for (const std::string& warning : model.warnings) all += warning + '\n';
  return testing::AssertionResult(all.find(words) != std::string::npos) << all;
}

std::vector<std::string> namesOf(const ModelData& model) {
  std::vector<std::string> names;
  names.reserve(model.objects.size());
  for (const ObjectData& object : model.objects) names.push_back(object.name);
  return names;
}

std::vector<std::string> pathOf(const ModelData& model, const ObjectData& object) {
  std::vector<std::string> path;
  for (uint32_t above = object.container; above != kNoIndex; above = model.containers.at(above).parent)
    path.insert(path.begin(), model.containers.at(above).name);
  return path;
}

const MeshData& firstMesh(const ModelData& model) {
  return model.meshes.at(model.objects.at(0).parts.at(0).mesh);
}

const Material& firstMaterial(const ModelData& model) {
  return model.materials.at(model.objects.at(0).parts.at(0).material);
}

}  // namespace scancast
