#pragma once

#include <string>

namespace scancast::importing {

/// A 3MF package with all objects in its main model. Slicers keep them in further models, where Assimp does not look.
/// Throws `Error` if the archive is broken or beyond the limits.
std::string joined3mf(std::string package);

}  // namespace scancast::importing
