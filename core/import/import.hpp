// The entrance to the importer: from a file of any format to `ModelData`.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <string_view>

#include "core/scene/model_data.hpp"

namespace scancast {

/// Told in one word what is being done, and how far that has come, from 0 to 1.
using ReportActivity = std::function<void(std::string_view activity, double share)>;

/// Where the child processes lie that read some formats, and what each may use.
struct ConverterOptions {
  std::filesystem::path folder;  ///< Empty for those that were built or installed with this program.
  uint64_t memory = uint64_t{8} << 30;
  std::chrono::seconds time{300}, timePerMebibyte{5};  ///< The limit is their sum, for the size of the file.
};

struct ImportOptions {
  std::optional<dvec3> up;  ///< Overrides the format's usual up axis.
  /// If set, no file outside this folder is read, whatever the model names.
  std::optional<std::filesystem::path> root;
  ReportActivity progress;  ///< May be empty.
  ConverterOptions converters;
};

/// Reads a model file of any supported format, or a zip of one. Throws `Error`, naming the file and the cause.
/// Libraries read the file in this process too, so a server must import untrusted ones in a child process.
ModelData importModel(const std::filesystem::path& path, const ImportOptions& options = {});

/// The built-in scene.
ModelData makeMuseum();

}  // namespace scancast
