#include "core/scene/queries/caps.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/scene/budget_cache.hpp"
#include "core/scene/model.hpp"
#include "core/scene/prepare/mesh_block.hpp"
#include "core/scene/queries/cross_section.hpp"

namespace scancast {
namespace {

constexpr uint64_t kMostCapSteps = 160'000'000;

/// In the plane's own coordinates. It takes its colour from one corner of the face that was cut.
Instance capOf(const CrossSection& section, const dmat4& planeToWorld) {
  MeshData data;
  std::vector<uint32_t> indices;
  for (const Rings<dvec2>& solid : section.solids) {
    for (size_t ring = 0; ring < solid.ends.size(); ++ring) {
      indices.resize(solid.ring(ring).size());
      std::iota(indices.begin(), indices.end(), data.positions.size());
      for (const dvec2& point : solid.ring(ring)) data.positions.emplace_back(point, 0);
      if (ring > 0) {
        data.addHole(indices);
        continue;
      }
      if (areaVector(std::span(data.positions).last(indices.size())).z < 0) std::ranges::reverse(indices);
      data.addFace(indices);
    }
  }
  const Mesh& cut = section.face.mesh();
  const auto [a, b, c] = section.face.basis();
  for (size_t set = 0; set < cut.uvs.size(); ++set) {
    const std::span<const vec2> uvs = cut.uvs[set];
    if (!uvs.empty()) data.uvs[set].assign(data.positions.size(), (uvs[a] + uvs[b] + uvs[c]) / 3.0F);
  }
  if (!cut.colors.empty()) data.colors.assign(data.positions.size(), colorOfStored(cut.colors[a]));
  const dvec3 origin = data.positions[0];
  return {prepareMesh(data, origin), section.face.instance->material, planeToWorld * translation(origin),
          section.face.object(), true};
}

std::shared_ptr<const Group> makeCaps(const Scene& scene, const std::shared_ptr<const Group>& group,
                                      const dvec4& plane) {
  struct TooMuch {};
  const SectionAxes axes(plane, group->bounds().centre());
  std::vector<CrossSection> sections;
  try {
    sections = cutObjects(scene, {group}, axes, [spent = uint64_t{0}](uint64_t steps) mutable {
      if ((spent += steps) > kMostCapSteps) throw TooMuch();
    });
  } catch (const TooMuch&) {
    return nullptr;
  }
  // Caps lie a hair behind the plane, so that it does not cut them away.
  const dvec3 normal(axes.plane);
  const double hair = 1e-8 * group->bounds().diagonal() + 1e-14 * glm::length(axes.origin);
  const dmat4 planeToWorld = translation(axes.origin - normal * hair) * dmat4(dmat3(axes.x, axes.y, normal));
  std::vector<Instance> caps;
  for (const CrossSection& section : sections) {
    if (!section.solids.empty()) caps.push_back(capOf(section, planeToWorld));
  }
  std::ranges::stable_sort(caps, std::greater(), [](const Instance& cap) { return cap.mesh->bounds.diagonal(); });
  return caps.empty() ? nullptr : std::make_shared<const Group>(std::move(caps));
}

/// A group's caps for one plane, if it has any.
struct KeptCaps {
  std::shared_ptr<const Group> group;

  size_t bytes() const {
    size_t sum = sizeof(KeptCaps) + 256;
    if (!group) return sum;
    for (const Instance& cap : group->instances()) sum += sizeof(Instance) + sizeof(Mesh) + cap.mesh->block.size();
    return sum;
  }
};
using CapsByPlane = BudgetCache<std::array<double, 4>, KeptCaps>;

}  // namespace

std::shared_ptr<const Scene> withCaps(std::shared_ptr<const Scene> scene, const dvec4& section) {
  const std::shared_ptr<const Scene> open = scene;
  for (const Layer& layer : open->layers()) {
    if (layer.group->tree().empty() || layer.group->instances()[0].cap) continue;
    auto& kept = layer.group->derived().get<CapsByPlane>([] { return CapsByPlane(); });
    const auto caps = kept.get({section.x, section.y, section.z, section.w},
                               [&] { return KeptCaps{makeCaps(*open, layer.group, section)}; });
    if (caps->group) scene = std::make_shared<const Scene>(scene->withCompanion({caps, caps->group.get()}, layer));
  }
  return scene;
}

}  // namespace scancast
