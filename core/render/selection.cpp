#include "core/render/selection.hpp"

#include <algorithm>
#include <iterator>

#include "core/scene/budget_cache.hpp"

namespace scancast {
namespace {

struct SelectedParts {
  Scene scene;
  size_t size;

  size_t bytes() const { return size; }
};

SelectedParts gatherParts(const Scene& scene, const std::vector<ObjectNumber>& objects) {
  constexpr size_t kLeastBytes = 64 << 10, kBytesPerPart = 512;
  std::vector<Instance> parts;
  size_t bytes = kLeastBytes;
  for (const Layer& layer : scene.layers()) {
    for (const ObjectNumber object : objects) {
      if (!layer.hides(object)) std::ranges::move(layer.group->partsOf(object), std::back_inserter(parts));
    }
  }
  // A mesh that nobody else holds has been copied out of a pack.
  for (const Instance& part : parts)
    bytes += kBytesPerPart + (part.mesh.use_count() == 1 ? part.mesh->block.size() : 0);
  return {Scene(std::make_shared<const Group>(std::move(parts)), {}), bytes};
}

}  // namespace

std::shared_ptr<const Scene> selectionOf(const FrameRequest& request) {
  using Selections = BudgetCache<std::vector<ObjectNumber>, SelectedParts>;
  std::vector<ObjectNumber> objects = request.selected;
  if (request.hidden && !request.view.ghost) {
    std::erase_if(objects, [&](ObjectNumber object) { return request.hidden->has(object); });
  }
  auto& selections = request.scene->derived().get<Selections>([] { return Selections(); });
  const auto parts = selections.get(objects, [&] { return gatherParts(*request.scene, objects); });
  return {parts, &parts->scene};
}

}  // namespace scancast
