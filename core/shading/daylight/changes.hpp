// How a snapshot, or a view's mask, differs from the imported model, as far as daylight can tell.
#pragma once

#include <vector>

#include "core/scene/scene.hpp"

namespace scancast {

struct Changes {
  std::vector<Box> boxes;  ///< Of what is gone and what is new, leaving out things as small as a note's pin.
  uint64_t hash = 0;       ///< 0 without boxes.
  bool large = false;      ///< A wall, a roof, a lamp or very many things, so that light may differ far from them.
};

/// What edits have changed. It is worked out once for a snapshot.
const Changes& changesOf(const Scene& scene);

/// Whether a mask hides so much that the scene's daylight would look wrong.
bool hidesMuch(const Scene& scene, const ObjectMask& mask);

}  // namespace scancast
