#include "core/import/gltf/primitive.hpp"

#include "core/import/faces.hpp"
#include "core/import/gltf/draco.hpp"
#include "core/import/skin.hpp"

namespace scancast::importing {
namespace {

enum class Mode : uint8_t { Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan };

class PrimitiveReader {
 public:
  PrimitiveReader(GltfDocument& document, const Json& primitive)
      : document_(document), primitive_(primitive), compression_(extension(primitive, "KHR_draco_mesh_compression")) {
    if (!compression_.empty()) draco_.emplace(document.view(compression_.at("bufferView")));
  }

  void readVertices(const std::array<uint64_t, 2>& uvSets) {
    const std::optional<Accessor> positions = attribute("POSITION");
    if (!positions) return;
    chooseVertices(positions->count);
    mesh.positions = gather<dvec3>(positions);
    mesh.normals = gather<vec3>(attribute("NORMAL"));
    for (size_t set = 0; set < 2; ++set)
      mesh.uvs[set] = gather<vec2>(attribute("TEXCOORD_" + std::to_string(uvSets[set])));
    const std::optional<Accessor> colors = attribute("COLOR_0");
    mesh.colors = gather<vec4>(colors);
    if (!colors || colors->components == 4) return;
    for (vec4& color : mesh.colors) color.a = 1;
  }

  void morph(std::span<const double> weights) {
    const Json& targets = member(primitive_, "targets");
    for (size_t target = 0; target < std::min(targets.size(), weights.size()); ++target) {
      if (weights[target] == 0) continue;
      displace(mesh.positions, targets.at(target), "POSITION", weights[target]);
      displace(mesh.normals, targets.at(target), "NORMAL", weights[target]);
    }
  }

  void skin(std::span<const dmat4> joints) {
    std::vector<dmat4> blends;
    for (int set = 0; !joints.empty(); ++set) {
      const std::vector<vec4> indices = gather<vec4>(attribute("JOINTS_" + std::to_string(set)));
      const std::vector<vec4> weights = gather<vec4>(attribute("WEIGHTS_" + std::to_string(set)));
      if (indices.empty() || weights.empty()) break;
      blends.resize(used_.size(), dmat4(0));
      for (size_t place = 0; place < 4 * used_.size(); ++place) {
        const double joint = indices[place / 4][place % 4], weight = weights[place / 4][place % 4];
        if (weight == 0) continue;
        if (!(joint >= 0 && joint < joints.size())) fail("joint {} is out of range", joint);
        blends[place / 4] += joints[static_cast<size_t>(joint)] * weight;
      }
    }
    const auto mirrors = [](const dmat4& blend) { return glm::determinant(dmat3(blend)) < 0; };
    mirrored_ = 2 * std::ranges::count_if(blends, mirrors) > std::ssize(blends);
    applySkin(mesh, blends);
  }

  void assemble() {
    const uint64_t number = natural(primitive_, "mode", 4);
    if (number > 6) fail("{} is not a primitive mode", number);
    const auto mode = draco_ && !draco_->triangles().empty() ? Mode::Triangles : static_cast<Mode>(number);
    switch (mode) {
      case Mode::Points:
        wires.points = std::move(indices_);
        return;
      case Mode::Lines:
        for (size_t last = 1; last < indices_.size(); last += 2)
          wires.lines.push_back({indices_[last - 1], indices_[last]});
        return;
      case Mode::LineLoop:
        if (!indices_.empty()) indices_.push_back(indices_[0]);
        [[fallthrough]];
      case Mode::LineStrip:
        return wires.addStrip(indices_);
      case Mode::Triangles:
        indices_.resize(indices_.size() / 3 * 3);
        mesh.triangles = std::move(indices_);
        return;
      case Mode::TriangleStrip:
        return addTriangleStrip(mesh, indices_);
      case Mode::TriangleFan:
        for (size_t last = 2; last < indices_.size(); ++last)
          mesh.addFace(std::array{indices_[0], indices_[last - 1], indices_[last]});
    }
  }

  /// Joints that mirror a mesh would turn its fronts inwards.
  void keepFronts() {
    for (size_t first = 0; mirrored_ && first < mesh.triangles.size(); first += 3)
      std::swap(mesh.triangles[first + 1], mesh.triangles[first + 2]);
  }

  MeshData mesh;
  Wires wires;

 private:
  std::optional<Accessor> attribute(const std::string& name) {
    const Json &plain = member(primitive_, "attributes"), &packed = member(compression_, "attributes");
    if (!plain.contains(name)) return std::nullopt;
    if (!draco_ || !packed.contains(name)) return document_.accessor(plain[name]);
    const Accessor shape = document_.describe(plain[name]);
    const std::vector<float>& numbers =
        decoded_.emplace_back(draco_->attribute(natural(packed[name]), shape.components, shape.normalized));
    return Accessor{.data = reinterpret_cast<const char*>(numbers.data()),
                    .count = draco_->vertexCount(),
                    .stride = sizeof(float) * shape.components,
                    .components = shape.components};
  }

  /// Many primitives may share one long list of vertices, so each takes only those that it uses.
  void chooseVertices(size_t count) {
    if (draco_ && !draco_->triangles().empty()) {
      indices_ = draco_->triangles();
    } else if (primitive_.contains("indices")) {
      indices_ = document_.accessor(primitive_["indices"]).indices();
    } else {
      indices_ = Wires::allPoints(count).points;
    }
    if (indices_.empty()) return;
    const auto [lowest, highest] = std::ranges::minmax(indices_);
    if (highest >= count) fail("index {} is out of range: there are {} vertices", highest, count);
    std::vector<uint32_t> newIndex(highest - lowest + 1, UINT32_MAX);
    for (uint32_t& index : indices_) {
      uint32_t& renumbered = newIndex[index - lowest];
      if (renumbered == UINT32_MAX) {
        renumbered = used_.size();
        used_.push_back(index);
      }
      index = renumbered;
    }
  }

  template <class Vector>
  std::vector<Vector> gather(const std::optional<Accessor>& accessor) const {
    if (!accessor) return {};
    std::vector<Vector> values(used_.size());
    for (size_t vertex = 0; vertex < values.size(); ++vertex) {
      for (int axis = 0; axis < Vector::length(); ++axis) values[vertex][axis] = accessor->number(used_[vertex], axis);
    }
    return values;
  }

  template <class Vector>
  void displace(std::vector<Vector>& values, const Json& target, std::string_view name, double weight) {
    if (!target.contains(name)) return;
    const Accessor& offsets = document_.accessor(member(target, name));
    for (size_t vertex = 0; vertex < values.size(); ++vertex) values[vertex] += offsets.triple(used_[vertex]) * weight;
  }

  GltfDocument& document_;
  const Json &primitive_, &compression_;
  std::optional<DracoGeometry> draco_;
  std::deque<std::vector<float>> decoded_;
  bool mirrored_ = false;
  std::vector<uint32_t> indices_;
  std::vector<uint32_t> used_;  ///< For each vertex of the mesh, its place in the accessors.
};

}  // namespace

uint32_t readGltfPrimitive(GltfDocument& document, const Json& primitive, const GltfDeformation& deformation,
                           const std::array<uint64_t, 2>& uvSets, Context& context) {
  PrimitiveReader reader(document, primitive);
  reader.readVertices(uvSets);
  reader.morph(deformation.morphWeights);
  reader.skin(deformation.joints);
  reader.assemble();
  reader.keepFronts();
  return context.addMesh(std::move(reader.mesh), std::move(reader.wires));
}

}  // namespace scancast::importing
