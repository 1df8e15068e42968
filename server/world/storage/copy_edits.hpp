// Copies a scene's edits between data folders and NATS, for backups and moves.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace scancast {

/// Copies all of a scene's edits. Each place is a data folder or NATS URLs. Edits that are already at `to` are an
/// error, unless they are to be replaced. Returns the revision that the scene then has there. Throws `Error`.
uint64_t copyEdits(const std::string& scene, const std::string& from, const std::string& to, bool replace,
                   const std::filesystem::path& natsCa = {});

}  // namespace scancast
