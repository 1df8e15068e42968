// The fixture of the importer's tests.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "core/import/import.hpp"

namespace scancast {

/// A folder to write models in. It starts with the samples' side files, ell.mtl and maps/wall.png.
class Import : public testing::Test {
 protected:
  Import();
  ~Import() override;

  std::filesystem::path write(const std::string& name, const std::string& bytes) const;
  ModelData read(const std::string& name, const std::string& bytes, const ImportOptions& options = {}) const;
  /// Whether the file is refused, with a message that holds its name and `cause`.
  testing::AssertionResult refuses(const std::string& name, const std::string& bytes, const std::string& cause) const;

  std::filesystem::path folder_;
};

/// A file in samples/. Those named "ell" hold the same L, of area 3, from (0.5, 0.5, 0) to (2.5, 2.5, 0).
std::string sample(const std::string& name);
/// Replaces every `from`, of which there must be one.
std::string replaced(std::string text, const std::string& from, const std::string& to);
std::string png(int width = 2, uint8_t alpha = 255);

template <class Number>
std::string bytesOf(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

/// All that decides a model's picture, as text: placed faces, their attributes, colours and textures, and warnings.
std::string appearance(const ModelData& model);
/// The sum of the placed faces' areas, each as a vector along its front's normal.
dvec3 areaOf(const ModelData& model);
testing::AssertionResult spans(const ModelData& model, const dvec3& low, const dvec3& high, double tolerance = 1e-5);
testing::AssertionResult warnsOf(const ModelData& model, const std::string& words);
std::vector<std::string> namesOf(const ModelData& model);
/// The names of what holds an object, outermost first.
std::vector<std::string> pathOf(const ModelData& model, const ObjectData& object);
const MeshData& firstMesh(const ModelData& model);
const Material& firstMaterial(const ModelData& model);

}  // namespace scancast
