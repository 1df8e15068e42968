#include "core/shading/daylight/changes.hpp"

#include <xxhash.h>

#include <algorithm>

#include "core/shading/lighting/light_estimate.hpp"
#include "core/shading/view_space.hpp"

namespace scancast {
namespace {

class ChangeList {
 public:
  explicit ChangeList(const Scene& scene) {
    const double room = lightEstimateOf(scene).roomHeight;
    scale_ = room > 0 ? std::min(room, 3 * lightEstimateOf(scene).metre) : focusOf(scene).diagonal() / 4;
  }

  void add(const Box& box, const vec4& colour = vec4(-1)) {
    constexpr size_t kManyThings = 200;
    if (box.diagonal() < scale_ / 5) return;
    std::array<double, 3> sides{box.size().x, box.size().y, box.size().z};
    std::ranges::sort(sides);
    changes.boxes.push_back(box);
    changes.large |= sides[1] > 0.7 * scale_ || changes.boxes.size() > kManyThings;
    // A sum, since layers merge in an order that depends on the edits' history.
    changes.hash += XXH3_64bits_withSeed(&box, sizeof box, XXH3_64bits(&colour, sizeof colour));
  }
  void noteGlow(const Instance& instance) {
    changes.large |= instance.material->emission != vec3(0) && instance.bounds().diagonal() >= scale_ / 5;
  }

  Changes changes;

 private:
  double scale_;
};

}  // namespace

const Changes& changesOf(const Scene& scene) {
  return scene.derived().get<Changes>([&] {
    ChangeList list(scene);
    const Layer& model = scene.layers()[0];
    for (ObjectNumber object = 0; model.hidden && object < model.hidden->size(); ++object) {
      if (!model.hidden->has(object)) continue;
      list.add(model.group->boundsOf(object));
      for (const Instance& part : model.group->instancesOf(object)) list.noteGlow(part);
    }
    for (const Layer& layer : std::span(scene.layers()).subspan(1)) {
      for (const Instance& instance : layer.group->instances()) {
        if (layer.hides(instance.object)) continue;
        list.add(instance.bounds(), instance.material->baseColor);
        list.noteGlow(instance);
      }
    }
    return list.changes;
  });
}

bool hidesMuch(const Scene& scene, const ObjectMask& mask) {
  ChangeList list(scene);
  for (ObjectNumber object = 0; object < mask.size() && !list.changes.large; ++object) {
    if (mask.has(object)) list.add(scene.layers()[0].group->boundsOf(object));
  }
  return list.changes.large;
}

}  // namespace scancast
