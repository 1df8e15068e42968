#include "core/scene/prepare/packs.hpp"

#include <algorithm>
#include <glm/matrix.hpp>
#include <map>

#include "core/scene/model.hpp"
#include "core/scene/prepare/split.hpp"

namespace scancast {
namespace {

/// With fewer small parts than this, packs would save nothing that a user notices.
constexpr size_t kFewestSmallParts = 1000;
/// A part is small if its mesh is its own and has few faces, or if a copy of the mesh costs about what an instance
/// does.
constexpr size_t kMostFacesOfSmallPart = 512, kMostVerticesToCopy = 24;
constexpr size_t kMostFacesInPack = 4096, kFewestPartsInPack = 4;
/// Parts that lie far apart would make clusters whose boxes are seldom hidden. So a pack's box has at most this many
/// times the area of its parts' boxes.
constexpr double kMostLooseness = 8;

void appendPart(const MeshData& from, const dmat4& transform, ObjectNumber object, MeshData& to) {
  const auto first = static_cast<uint32_t>(to.positions.size());
  const dmat3 axes(transform);
  const bool mirrors = glm::determinant(axes) < 0;
  for (const dvec3& position : from.positions) to.positions.push_back(transformPoint(transform, position));
  const dmat3 forNormals = from.normals.empty() ? axes : glm::transpose(glm::inverse(axes));
  for (const vec3& normal : from.normals) to.normals.emplace_back(glm::normalize(forNormals * dvec3(normal)));
  for (size_t set = 0; set < from.uvs.size(); ++set)
    to.uvs[set].insert(to.uvs[set].end(), from.uvs[set].begin(), from.uvs[set].end());
  to.colors.insert(to.colors.end(), from.colors.begin(), from.colors.end());
  to.objects.resize(to.positions.size(), object);

  const auto appendRing = [&](std::span<const uint32_t> ring, std::vector<uint32_t>& indices) {
    for (const uint32_t index : ring) indices.push_back(first + index);
    if (mirrors) std::reverse(indices.end() - std::ssize(ring), indices.end());
  };
  appendRing(from.triangles, to.triangles);
  for (const uint32_t end : from.polygonEnds) to.polygonEnds.push_back(static_cast<uint32_t>(to.ringEnds.size()) + end);
  uint32_t start = 0;
  for (const uint32_t end : from.ringEnds) {
    appendRing(std::span(from.corners).subspan(start, end - start), to.corners);
    to.ringEnds.push_back(static_cast<uint32_t>(to.corners.size()));
    start = end;
  }
}

class Packer {
 public:
  explicit Packer(ModelData& data) : data_(data), uses_(data.meshes.size()) {
    for (const ObjectData& object : data.objects) {
      for (const PartData& part : object.parts) ++uses_.at(part.mesh);
    }
  }

  std::vector<Pack> run() {
    for (ObjectNumber object = 0; object < data_.objects.size(); ++object) {
      for (PartData& part : data_.objects[object].parts) offer(object, part);
    }
    if (small_.size() < kFewestSmallParts) return {};
    for (auto& [kind, items] : kinds_) divide(items);
    for (ObjectData& object : data_.objects)
      std::erase_if(object.parts, [](const PartData& part) { return part.mesh == kNoIndex; });
    // Of two faces in one plane, that of the later pack shows.
    std::ranges::stable_sort(packs_, {}, [](const Pack& pack) { return pack.members[pack.members.size() / 2].object; });
    return std::move(packs_);
  }

 private:
  struct SmallPart {
    ObjectNumber object;
    PartData* part;
    size_t faces;
  };

  void offer(ObjectNumber object, PartData& part) {
    const MeshData& mesh = data_.meshes[part.mesh];
    const bool small = uses_[part.mesh] == 1 || mesh.positions.size() <= kMostVerticesToCopy;
    if (!small || mesh.faceCount() == 0 || mesh.faceCount() > kMostFacesOfSmallPart) return;
    Box box;
    for (const dvec3& position : mesh.positions) box.add(transformPoint(part.transform, position));
    if (small_.empty()) origin_ = box.low;
    const unsigned attributes = unsigned{mesh.normals.empty()} | unsigned{mesh.uvs[0].empty()} << 1 |
                                unsigned{mesh.uvs[1].empty()} << 2 | unsigned{mesh.colors.empty()} << 3;
    kinds_[{part.material, attributes}].push_back(
        {box.low - origin_, box.high - origin_, static_cast<uint32_t>(small_.size())});
    small_.push_back({object, &part, mesh.faceCount()});
  }

  void divide(std::span<SplitItem> all) {
    for (std::vector<std::span<SplitItem>> runs{all}; !runs.empty();) {
      const std::span<SplitItem> run = runs.back();
      runs.pop_back();
      if (run.size() < kFewestPartsInPack) continue;
      if (fitsOnePack(run)) {
        addPack(run);
      } else {
        const size_t cut = splitItems(run);
        runs.insert(runs.end(), {run.subspan(cut), run.first(cut)});
      }
    }
  }

  bool fitsOnePack(std::span<const SplitItem> run) const {
    size_t faces = 0;
    double area = 0;
    for (const SplitItem& item : run) {
      if ((faces += small_[item.index].faces) > kMostFacesInPack) return false;
      area += item.area();
    }
    return enclose(run).area() <= kMostLooseness * area;
  }

  void addPack(std::span<SplitItem> run) {
    std::ranges::sort(run, {}, &SplitItem::index);
    Pack pack{static_cast<uint32_t>(data_.meshes.size()), small_[run[0].index].part->material};
    MeshData mesh;
    for (const SplitItem& item : run) {
      const auto [object, part, faces] = small_[item.index];
      appendPart(data_.meshes[part->mesh], part->transform, object, mesh);
      if (pack.members.empty() || pack.members.back().object != object)
        pack.members.push_back({object, 0, SplitItem().low, SplitItem().high});
      pack.members.back().faceCount += faces;
      if (--uses_[part->mesh] == 0) data_.meshes[part->mesh] = {};
      part->mesh = kNoIndex;
    }
    data_.meshes.push_back(std::move(mesh));
    packs_.push_back(std::move(pack));
  }

  ModelData& data_;
  std::vector<uint32_t> uses_;
  std::vector<SmallPart> small_;
  std::map<std::pair<uint32_t, unsigned>, std::vector<SplitItem>> kinds_;  ///< By material and attributes.
  dvec3 origin_{0};
  std::vector<Pack> packs_;
};

uint32_t copyVertex(const Mesh& from, uint32_t vertex, MeshData& to) {
  to.positions.push_back(from.origin + dvec3(from.position(vertex)));
  if (!from.normals.empty()) to.normals.push_back(from.normal(vertex));
  for (size_t set = 0; set < from.uvs.size(); ++set) {
    if (!from.uvs[set].empty()) to.uvs[set].push_back(from.uvs[set][vertex]);
  }
  if (!from.colors.empty()) to.colors.push_back(colorOfStored(from.colors[vertex]));
  return static_cast<uint32_t>(to.positions.size() - 1);
}

}  // namespace

std::vector<Pack> packSmallParts(ModelData& data) {
  return Packer(data).run();
}

void measureMembers(MeshArrays& pack) {
  for (size_t vertex = 0; vertex < pack.objects.size(); ++vertex) {
    PackMember& member = *std::ranges::lower_bound(pack.members, pack.objects[vertex], {}, &PackMember::object);
    const vec3 position(pack.x[vertex], pack.y[vertex], pack.z[vertex]);
    member.low = glm::min(member.low, position);
    member.high = glm::max(member.high, position);
  }
}

std::shared_ptr<const Mesh> unpackMember(const Mesh& pack, const PackMember& member) {
  MeshData data;
  std::vector<uint32_t> ring;
  for (const Cluster& cluster : pack.clusters.first(pack.exactClusters)) {
    for (uint32_t face = 0; face < cluster.faceCount; ++face) {
      const std::array<uint32_t, 3> basis = pack.basis(cluster, face);
      if (pack.objects[basis[0]] != member.object) continue;
      if (!cluster.polygons) {
        for (const uint32_t vertex : basis) data.triangles.push_back(copyVertex(pack, vertex, data));
        continue;
      }
      const PolygonRecord& record = pack.polygons[cluster.firstFace + face];
      uint32_t vertex = record.firstVertex;
      for (uint32_t index = 0; index < record.ringCount; ++index) {
        for (ring.clear(); vertex < pack.ringEnds[record.firstRing + index]; ++vertex) {
          ring.push_back(copyVertex(pack, vertex, data));
        }
        if (index == 0) {
          data.addFace(ring);
        } else {
          data.addHole(ring);
        }
      }
    }
  }
  return prepareMesh(data, pack.origin);
}

}  // namespace scancast
