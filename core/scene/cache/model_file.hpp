// The start-up cache's file: a prepared model, saved so that the next start can map it.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "core/scene/model.hpp"

namespace scancast {

/// Writes a prepared model so that it can be mapped into memory. The file appears whole or not at all. `key` stands
/// for whatever else decided the model, such as import options. Throws `Error`.
void saveModel(const Model& model, std::string_view key, const std::filesystem::path& path);

/// Maps a saved model. Returns nothing if the file is missing, damaged, from another build or has another key, or if
/// one of the model's sources has changed since.
std::optional<Model> mapModel(const std::filesystem::path& path, std::string_view key);

}  // namespace scancast
