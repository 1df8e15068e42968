// The entrance to the importer: from a file of any format to `ModelData`.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string_view>

#include "core/scene/model_data.hpp"

namespace scancast {

struct ImportOptions {
  std::optional<dvec3> up;  ///< Overrides the format's usual up axis.
  /// If set, no file outside this folder is read, whatever the model names.
  std::optional<std::filesystem::path> root;
  /// Told what is being done and how far it has come, from 0 to 1. May be empty.
  std::function<void(std::string_view activity, double share)> progress;
};

/// Reads a model file of any supported format, or a zip of one. Throws `Error`, naming the file and the cause.
/// Assimp can crash on a broken file, so a server must read untrusted ones in a child process.
ModelData importModel(const std::filesystem::path& path, const ImportOptions& options = {});

/// The built-in scene.
ModelData makeMuseum();

}  // namespace scancast
