// Which scenes a data folder's servers have had, for commands that run without a server.
#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace scancast {

/// Notes that a server has a model of its own under this name. A folder that cannot be written is no error.
void noteServedScene(const std::filesystem::path& data, const std::string& scene);

/// The present uploads, and all that was ever noted.
std::set<std::string> knownScenes(const std::filesystem::path& data);

}  // namespace scancast
