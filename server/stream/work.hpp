// The kinds of work that are done for a client's stream.
#pragma once

#include <cstdint>

namespace scancast {

enum class Work : uint8_t {
  Fresh,       ///< The first frame of a new view.
  Refine,      ///< A better frame of the same view.
  FindDamage,  ///< Finds what changes in the scene do to the picture.
  Update,      ///< Sends the tiles that they changed.
  Surround,    ///< One coarse view of what lies around the camera.
};

}  // namespace scancast
