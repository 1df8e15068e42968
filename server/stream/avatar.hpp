// The figures that show where other users stand.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/scene/model.hpp"

namespace scancast {

/// A user's figure at one place. Immutable: when the user moves, they get another.
struct Avatar {
  std::string user;
  dvec3 eye, forward, up;  ///< `up` is the scene's.
  double headSize;
  uint32_t color;

  Box bounds() const;
  /// Where the name tag belongs.
  dvec3 crown() const { return eye + up * (0.6 * headSize); }
};
using Avatars = std::vector<std::shared_ptr<const Avatar>>;

/// A size for heads that suits the model, whatever its units.
double headSizeFor(const Model& model);

/// The geometry of some avatars. Null if there are none.
std::shared_ptr<const Group> avatarGroup(const Avatars& avatars);

}  // namespace scancast
