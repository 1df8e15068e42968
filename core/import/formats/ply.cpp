// The meaning of PLY's elements.

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/import/cloud.hpp"
#include "core/import/faces.hpp"
#include "core/import/formats/ply_source.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/materials.hpp"

namespace scancast::importing {
namespace {

/// What a property means. `Indices` and `CornerUvs` are lists.
enum Role : uint8_t {
  X,
  Y,
  Z,
  NormalX,
  NormalY,
  NormalZ,
  U,
  V,
  Red,
  Green,
  Blue,
  Intensity,
  From,
  To,
  TextureNumber,
  Indices,
  CornerUvs,
  Other
};

Role roleOf(const PlyProperty& property) {
  static const std::map<std::string, Role> kRoles{{"x", X},
                                                  {"y", Y},
                                                  {"z", Z},
                                                  {"nx", NormalX},
                                                  {"ny", NormalY},
                                                  {"nz", NormalZ},
                                                  {"u", U},
                                                  {"s", U},
                                                  {"texture_u", U},
                                                  {"texture_s", U},
                                                  {"v", V},
                                                  {"t", V},
                                                  {"texture_v", V},
                                                  {"texture_t", V},
                                                  {"red", Red},
                                                  {"r", Red},
                                                  {"diffuse_red", Red},
                                                  {"green", Green},
                                                  {"g", Green},
                                                  {"diffuse_green", Green},
                                                  {"blue", Blue},
                                                  {"b", Blue},
                                                  {"diffuse_blue", Blue},
                                                  {"f_dc_0", Red},
                                                  {"f_dc_1", Green},
                                                  {"f_dc_2", Blue},
                                                  {"intensity", Intensity},
                                                  {"scalar_intensity", Intensity},
                                                  {"vertex1", From},
                                                  {"vertex2", To},
                                                  {"texnumber", TextureNumber},
                                                  {"vertex_indices", Indices},
                                                  {"vertex_index", Indices},
                                                  {"texcoord", CornerUvs}};
  const auto known = kRoles.find(property.name);
  return known != kRoles.end() && (known->second >= Indices) == property.countType.has_value() ? known->second : Other;
}

class PlyReader {
 public:
  PlyReader(const FileBytes& file, Context& context) : context_(context), source_(file, context.progress) {}

  void read() {
    const auto joinsVertices = [](const PlyElement& element) {
      return element.count > 0 && (element.name == "face" || element.name == "tristrips" || element.name == "edge");
    };
    const std::vector<PlyElement> elements = source_.elements;
    const auto vertices = std::ranges::find(elements, "vertex", &PlyElement::name);
    if (vertices != elements.end() && vertices->count >= Wires::kFewestInCloud &&
        std::ranges::none_of(elements, joinsVertices))
      cloud_.emplace(context_, 1);
    // Faces that come before their vertices are passed over, and read afterwards.
    const PlySource start = source_;
    const bool facesFirst = std::any_of(elements.begin(), vertices, joinsVertices);
    for (auto element = elements.begin(); element != elements.end(); ++element)
      readElement(*element, facesFirst && element < vertices);
    if (facesFirst) {
      source_ = start;
      for (auto element = elements.begin(); element != vertices; ++element) readElement(*element, false);
    }
    if (cloud_) return context_.addObject("", cloud_->finish());

    ObjectData object;
    if (shared_.faceCount() > 0 || !ownCorners_.empty()) {
      wires_ = {};
    } else if (wires_.empty()) {
      wires_ = Wires::allPoints(shared_.positions.size());
    }
    addPart(object, std::move(shared_), 0);
    for (auto& [texture, mesh] : ownCorners_) addPart(object, std::move(mesh), texture);
    context_.model.objects.push_back(std::move(object));
  }

 private:
  void readElement(const PlyElement& element, bool skip) {
    if (element.properties.empty()) return;
    values_ = {};
    std::vector<Role> roles;
    has_ = {};
    for (const PlyProperty& property : element.properties) {
      roles.push_back(roleOf(property));
      has_[roles.back()] = true;
      if (roles.back() != Red) continue;
      colorType_ = property.type;
      splats_ = property.name == "f_dc_0";
    }
    if (splats_) context_.warn("it holds Gaussian splats, of which only the centres are shown, as points");
    const auto add = element.name == "vertex"      ? &PlyReader::addVertex
                     : element.name == "face"      ? &PlyReader::addFace
                     : element.name == "tristrips" ? &PlyReader::addStrips
                     : element.name == "edge"      ? &PlyReader::addEdge
                                                   : nullptr;
    if (add == &PlyReader::addVertex && !(has_[X] && has_[Y] && has_[Z])) fail("its vertices lack x, y or z");
    if (add == &PlyReader::addFace && !has_[Indices] && element.count > 0) fail("its faces lack vertex_indices");
    for (uint64_t record = 0; record < element.count; ++record) {
      source_.beginRecord();
      for (size_t index = 0; index < roles.size(); ++index) readProperty(element.properties[index], roles[index]);
      source_.endRecord();
      if (add && !skip) (this->*add)();
    }
  }

  void readProperty(const PlyProperty& property, Role role) {
    if (!property.countType) {
      values_[role] = source_.number(property.type);
      return;
    }
    std::vector<double>& list = lists_[role - Indices];
    list.clear();
    // Some programs declare a list among the vertices and write none.
    if (has_[X] && source_.atEndOfLine()) return;
    const double count = source_.number(*property.countType);
    if (!(count >= 0)) source_.reject("a list has a negative length");
    while (static_cast<double>(list.size()) < count) list.push_back(source_.number(property.type));
  }

  /// sRGB, from 0 to 1.
  vec3 storedColor() const {
    constexpr float kFirstHarmonic = 0.2820948F;
    const vec3 stored(values_[Red], values_[Green], values_[Blue]);
    if (splats_) return glm::clamp(0.5F + kFirstHarmonic * stored, 0.0F, 1.0F);
    const bool fractions = colorType_ >= PlyType::Float32 && std::max({stored.r, stored.g, stored.b}) <= 1;
    return stored / (fractions ? 1.0F : colorType_ == PlyType::UInt16 ? 65535.0F : 255.0F);
  }

  vec4 color() const { return {linearFromSrgb(storedColor()), 1}; }

  uint32_t vertexAt(double index) const {
    if (index >= 0 && index < static_cast<double>(shared_.positions.size())) return static_cast<uint32_t>(index);
    source_.reject(fmt::format("index {} is out of range: there are {} vertices", index, shared_.positions.size()));
  }

  void addVertex() {
    if (cloud_)
      return cloud_->add({values_[X], values_[Y], values_[Z]}, storedColor(), static_cast<float>(values_[Intensity]));
    requireAtMost(shared_.positions.size(), kMaxVertices, "vertices");
    if (!std::isfinite(values_[X] + values_[Y] + values_[Z])) source_.reject("a vertex is not a finite number");
    if (!shared_.positions.empty() && has_ != vertexHas_) fail("it has two kinds of vertex");
    vertexHas_ = has_;
    shared_.positions.emplace_back(values_[X], values_[Y], values_[Z]);
    if (has_[NormalX]) shared_.normals.emplace_back(values_[NormalX], values_[NormalY], values_[NormalZ]);
    if (has_[U]) shared_.uvs[0].emplace_back(values_[U], 1 - values_[V]);
    if (has_[Red]) shared_.colors.push_back(color());
  }

  void addFace() {
    corners_.clear();
    for (const double index : lists_[0]) corners_.push_back(vertexAt(index));
    if (corners_.size() < 3) return context_.warn("faces with fewer than three corners are left out");
    if (!has_[Red] && !has_[CornerUvs]) return shared_.addFace(corners_);

    // Colours or texture coordinates of a face's own need vertices of its own.
    const bool numbered =
        has_[TextureNumber] && values_[TextureNumber] >= 0 && values_[TextureNumber] < source_.textureFiles.size();
    MeshData& mesh = ownCorners_[numbered ? static_cast<size_t>(values_[TextureNumber]) : 0];
    lists_[1].resize(2 * corners_.size());
    for (size_t corner = 0; corner < corners_.size(); ++corner) {
      const uint32_t vertex = std::exchange(corners_[corner], mesh.positions.size());
      mesh.positions.push_back(shared_.positions[vertex]);
      if (vertexHas_[NormalX]) mesh.normals.push_back(shared_.normals[vertex]);
      mesh.colors.push_back(has_[Red] ? color() : vertexHas_[Red] ? shared_.colors[vertex] : vec4(1));
      const vec2 own(lists_[1][2 * corner], 1 - lists_[1][2 * corner + 1]);
      mesh.uvs[0].push_back(!has_[CornerUvs] && vertexHas_[U] ? shared_.uvs[0][vertex] : own);
    }
    mesh.addFace(corners_);
  }

  /// An index of -1 starts another strip.
  void addStrips() {
    corners_.clear();
    for (const double index : lists_[0]) {
      if (index == -1) {
        addTriangleStrip(shared_, std::exchange(corners_, {}));
      } else {
        corners_.push_back(vertexAt(index));
      }
    }
    addTriangleStrip(shared_, corners_);
  }

  void addEdge() {
    if (has_[From] && has_[To]) wires_.lines.push_back({vertexAt(values_[From]), vertexAt(values_[To])});
  }

  void addPart(ObjectData& object, MeshData mesh, size_t texture) {
    uint32_t material = context_.plainMaterial(mesh);
    if (texture < source_.textureFiles.size() && !mesh.uvs[0].empty()) {
      PhongMaterial phong;
      phong.diffuseMap.texture = context_.loadTexture(source_.textureFiles[texture], context_.folder());
      // Scans carry the same colours in both.
      if (phong.diffuseMap.texture) mesh.colors.clear();
      material = context_.addMaterial(toMaterial(phong));
    }
    context_.addPart(object, {context_.addMesh(std::move(mesh), std::exchange(wires_, {})), material});
  }

  Context& context_;
  PlySource source_;
  MeshData shared_;
  std::map<size_t, MeshData> ownCorners_;  ///< By texture.
  Wires wires_;
  std::optional<CloudBuilder> cloud_;  ///< Takes the vertices of a file that has nothing else.
  // The element being read, and its current record.
  std::array<bool, Other + 1> has_{}, vertexHas_{};
  PlyType colorType_ = PlyType::UInt8;
  bool splats_ = false;
  std::array<double, Other + 1> values_{};
  std::array<std::vector<double>, 3> lists_;
  std::vector<uint32_t> corners_;
};

}  // namespace

void readPly(const FileBytes& file, Context& context) {
  PlyReader(file, context).read();
}

}  // namespace scancast::importing
