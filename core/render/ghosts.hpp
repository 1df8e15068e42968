// Ghosts are the objects that a view hides but still wants a hint of.
#pragma once

#include "core/visibility/band.hpp"

namespace scancast {

/// `whole` is the same band of the scene with nothing hidden. Where it shows something nearer, that becomes the last
/// fragment of the sample. One layer of ghosts stays clear, where all of them would pile up to a fog.
void addGhosts(const Band& whole, Band& band);

}  // namespace scancast
