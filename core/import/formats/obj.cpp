// Wavefront OBJ.

#include <algorithm>
#include <cmath>

#include "core/import/files/text.hpp"
#include "core/import/formats/mtl.hpp"
#include "core/import/formats/obj_colors.hpp"
#include "core/import/formats/obj_geometry.hpp"
#include "core/import/formats/readers.hpp"
#include "core/import/properties.hpp"

namespace scancast::importing {
namespace {

class ObjReader {
 public:
  ObjReader(std::string_view text, Context& context)
      : context_(context), lines_(text, context.progress), library_(context), colors_(text) {}

  void read() {
    while (lines_.next()) readStatement(lines_.word());
    requireInRange(highest_[0], vertices_.positions.size(), "vertices");
    requireInRange(highest_[1], vertices_.uvs.size(), "texture coordinates");
    requireInRange(highest_[2], vertices_.normals.size(), "normals");
    vertices_.colors = colors_.finish(vertices_.positions.size());
    const bool onlyPoints =
        std::ranges::all_of(batchOfKey_, [](const auto& batch) { return batch.first.kind == Kind::Point; });
    if (firstNotFinite_ && !onlyPoints) fail("line {}: a coordinate is not a finite number", *firstNotFinite_);
    if (batches_.empty()) return addPointCloud();
    vertices_.smooth(batches_);
    addObjects();
  }

 private:
  enum class Kind : uint8_t { Flat, Smooth, Line, Point };
  struct BatchKey {
    uint32_t object;  ///< Counts the `o` statements before it.
    std::string group, material;
    Kind kind;
    auto operator<=>(const BatchKey&) const = default;  // NOLINT(modernize-use-nullptr): there is no pointer.
  };
  /// A face may name a vertex that comes later, so indices are checked at the end.
  struct HighestIndex {
    uint64_t index = 0;
    size_t line = 0;
  };

  void readStatement(std::string_view keyword) {
    if (keyword == "v") return readPosition();
    if (keyword == "vc") return colors_.readListed(lines_);
    if (keyword == "vt") return readUv();
    if (keyword == "vn")
      return vertices_.normals.push_back({lines_.anyNumber(), lines_.anyNumber(), lines_.anyNumber()});
    if (keyword == "f" || keyword == "fo") return readElement(Kind::Flat);
    if (keyword == "l") return readElement(Kind::Line);
    if (keyword == "p") return readElement(Kind::Point);
    if (keyword == "s") return readSmoothingGroup();
    if (keyword == "mtllib") return library_.load(lines_.rest());
    if (keyword == "usemtl" || keyword == "g" || keyword == "o") return readName(keyword);
    if (const std::string lower = lowerCase(keyword); lower != keyword) return readStatement(lower);

    static const std::set<std::string_view> kHarmless{"vp",         "mg",        "lod",    "bevel",
                                                      "c_interp",   "d_interp",  "usemap", "maplib",
                                                      "shadow_obj", "trace_obj", "ctech",  "stech"};
    static const std::set<std::string_view> kFreeForm{"cstype", "deg",  "bmat", "step", "curv", "curv2", "surf",
                                                      "parm",   "trim", "hole", "scrv", "sp",   "end",   "con"};
    if (kFreeForm.contains(keyword)) return context_.warn("free-form curves and surfaces are left out; export a mesh");
    if (kHarmless.contains(keyword)) return;
    // Skipping a vertex that is glued to its keyword would shift all later indices.
    if (keyword.size() > 1 && (keyword[0] == 'v' || keyword[0] == 'f') &&
        keyword.find_first_of("0123456789") != std::string_view::npos) {
      lines_.reject(excerpt(keyword) + " is not an OBJ statement");
    }
    if (!warnedOfUnknown_)
      context_.warn(fmt::format("line {}: {} is not an OBJ statement; such lines are skipped", lines_.lineNumber(),
                                excerpt(keyword)));
    warnedOfUnknown_ = true;
  }

  void readPosition() {
    requireAtMost(vertices_.positions.size(), kMaxVertices, "vertices");
    const dvec3 position{lines_.anyNumber(), lines_.anyNumber(), lines_.anyNumber()};
    if (!firstNotFinite_ && !std::isfinite(position.x + position.y + position.z)) firstNotFinite_ = lines_.lineNumber();
    colors_.readAfterPosition(lines_, vertices_.positions.size());
    vertices_.positions.push_back(position);
  }

  void readUv() {
    const double u = lines_.anyNumber(), v = lines_.hasWord() ? lines_.anyNumber() : 0;
    vertices_.uvs.emplace_back(u, 1 - v);
  }

  void readSmoothingGroup() {
    const std::string_view word = lines_.word();
    smoothingGroup_ = parseInteger(word).value_or(word == "on");
  }

  void readName(std::string_view keyword) {
    const std::string_view name = unquoted(lines_.rest());
    batch_.reset();
    if (keyword == "usemtl") key_.material = name;
    if (keyword == "g") key_.group = name == "default" || name == "(null)" || name == "off" ? "" : name;
    if (keyword != "o") return;
    key_.object = objectNames_.size();
    key_.group.clear();
    objectNames_.emplace_back(name);
  }

  uint32_t readIndex(std::string_view text, size_t count, HighestIndex& highest) {
    const std::optional<int64_t> index = parseInteger(text);
    if (!index) lines_.reject(excerpt(text) + " is not an index");
    if (*index == 0 || *index < -static_cast<int64_t>(count))
      lines_.reject(fmt::format("index {} is out of range", *index));
    if (*index < 0) return count + *index;
    if (static_cast<uint64_t>(*index) > highest.index) highest = {static_cast<uint64_t>(*index), lines_.lineNumber()};
    return *index - 1;
  }

  ObjCorner readCorner(std::string_view word) {
    const auto field = [&word] {
      const std::string_view text = word.substr(0, word.find('/'));
      word.remove_prefix(std::min(text.size() + 1, word.size()));
      return text;
    };
    const std::string_view position = field(), uv = field(), normal = field(), color = field();
    ObjCorner corner{readIndex(position, vertices_.positions.size(), highest_[0])};
    if (!uv.empty() && uv != "0") corner.uv = readIndex(uv, vertices_.uvs.size(), highest_[1]);
    if (!normal.empty() && normal != "0") corner.normal = readIndex(normal, vertices_.normals.size(), highest_[2]);
    if (!color.empty()) colors_.assign(corner.position, parseInteger(color).value_or(0));
    return corner;
  }

  void readElement(Kind kind) {
    corners_.clear();
    while (lines_.hasWord()) corners_.push_back(readCorner(lines_.word()));
    uint32_t smoothingGroup = 0;
    if (kind == Kind::Flat) {
      if (!isWholeFace()) return;
      const bool hasNormals = corners_[0].normal != kAbsent;
      if (!hasNormals) smoothingGroup = smoothingGroup_;
      if (hasNormals || smoothingGroup != 0) kind = Kind::Smooth;
    }
    if (!batch_ || key_.kind != kind) {
      key_.kind = kind;
      batch_ = batchOfKey_.try_emplace(key_, batches_.size()).first->second;
      if (*batch_ == batches_.size()) batches_.emplace_back();
    }
    requireAtMost(++elementCount_, kMaxFaces, "faces");
    ObjBatch& batch = batches_[*batch_];
    batch.corners.insert(batch.corners.end(), corners_.begin(), corners_.end());
    batch.elements.push_back({static_cast<uint32_t>(corners_.size()), smoothingGroup});
  }

  bool isWholeFace() {
    const auto form = [](const ObjCorner& corner) { return std::pair(corner.uv == kAbsent, corner.normal == kAbsent); };
    const bool isLast = lines_.following().empty(), isShort = corners_.size() < 3;
    if (isLast && (isShort || form(corners_.front()) != form(corners_.back())))
      lines_.reject("the file is cut off within a face");
    if (isShort) context_.warn("faces with fewer than three corners are left out");
    return !isShort;
  }

  static void requireInRange(const HighestIndex& highest, size_t count, std::string_view what) {
    if (highest.index <= count) return;
    fail("line {}: index {} is out of range: there are {} {}", highest.line, highest.index, count, what);
  }

  void addPointCloud() {
    if (vertices_.positions.empty()) fail("it has no vertices, so it is not an OBJ model");
    if (!vertices_.uvs.empty() || !key_.material.empty()) fail("it has no faces; it may be cut off");
    context_.warn("it has no faces, so its vertices are shown as points; it may be cut off");
    MeshData mesh;
    mesh.positions = std::move(vertices_.positions);
    mesh.colors = std::move(vertices_.colors);
    Wires points = Wires::allPoints(mesh.positions.size());
    context_.addObject("", std::move(mesh), std::move(points));
  }

  PartData makePart(const BatchKey& key, const ObjBatch& batch) {
    MeshData mesh;
    Wires wires;
    const std::vector<uint32_t> indices = vertices_.weld(batch.corners, mesh);
    const uint32_t* next = indices.data();
    for (const ObjBatch::Element& element : batch.elements) {
      const std::span<const uint32_t> corners(next, element.cornerCount);
      next += element.cornerCount;
      if (key.kind == Kind::Line) wires.addStrip(corners);
      if (key.kind == Kind::Flat || key.kind == Kind::Smooth) mesh.addFace(corners);
    }
    if (key.kind == Kind::Point) wires.points = indices;
    std::optional<uint32_t> material = library_.use(key.material);
    // Black would hide the colours of the vertices.
    const auto isBlack = [](const Material& look) {
      return vec3(look.baseColor) == vec3(0) && look.emission == vec3(0);
    };
    if (!material || (!mesh.colors.empty() && isBlack(context_.model.materials[*material])))
      material = context_.plainMaterial(mesh);
    return {context_.addMesh(std::move(mesh), std::move(wires)), *material};
  }

  /// The objects are the `o` statements if there are several, else the groups.
  void addObjects() {
    std::vector<const BatchKey*> keys(batches_.size());
    for (const auto& [key, batch] : batchOfKey_) keys[batch] = &key;
    std::vector<ObjectData>& objects = context_.model.objects;
    std::map<std::pair<uint32_t, std::string>, size_t> objectOf;
    std::vector<std::map<std::string, std::set<std::string>>> names;  // Of what each object has.
    uint32_t holder = kNoIndex;
    for (size_t batch = 0; batch < batches_.size(); ++batch) {
      const BatchKey& key = *keys[batch];
      const std::string group = objectNames_.size() > 2 ? "" : key.group;
      const auto [object, isNew] = objectOf.try_emplace({key.object, group}, objects.size());
      const std::string& name = objectNames_[key.object];
      if (isNew) {
        objects.push_back({group.empty() ? name : group});
        names.emplace_back();
      }
      if (!group.empty() && !name.empty() && group != name) {
        if (holder == kNoIndex) holder = context_.addContainer({name});
        objects[object->second].container = holder;
      }
      if (group.empty() && !key.group.empty()) names[object->second]["Groups"].insert(key.group);
      if (!key.material.empty()) names[object->second]["Materials"].insert(key.material);
      context_.addPart(objects[object->second], makePart(key, batches_[batch]));
      batches_[batch] = {};
    }
    for (size_t object = 0; object < names.size(); ++object)
      objects[object].properties = propertiesText(names[object], "OBJ");
  }

  Context& context_;
  LineReader lines_;
  MaterialLibrary library_;
  ObjVertices vertices_;
  ObjColors colors_;
  std::optional<size_t> firstNotFinite_;  ///< Its line. Only a point cloud may have such a vertex.
  std::vector<ObjBatch> batches_;
  std::map<BatchKey, size_t> batchOfKey_;
  std::vector<std::string> objectNames_{""};
  std::array<HighestIndex, 3> highest_;
  uint64_t elementCount_ = 0;
  bool warnedOfUnknown_ = false;
  // The state that statements set for the faces after them.
  BatchKey key_{};
  std::optional<size_t> batch_;
  uint32_t smoothingGroup_ = 0;
  std::vector<ObjCorner> corners_;
};

}  // namespace

void readObj(std::string bytes, Context& context) {
  const std::string text = decodeText(std::move(bytes));
  ObjReader(text, context).read();
}

}  // namespace scancast::importing
