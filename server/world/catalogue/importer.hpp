// Imports an upload in a confined child process, so that a bad file cannot harm the server.
#pragma once

#include <filesystem>
#include <stop_token>

#include "server/world/catalogue/catalogue.hpp"
#include "server/world/catalogue/model_cache.hpp"

namespace scancast {

/// The name of the command, not meant for people, that runs `importConfined`.
constexpr const char* kImporterCommand = "import-upload";

/// The model of a file that nobody vouches for, which lies alone in its folder. Unless it is in the cache, a child
/// process imports it, and `progress` is told how far it has come. Throws `Error`.
Model loadUpload(const std::filesystem::path& file, const ModelCache& cache, const ImporterLimits& limits,
                 const std::stop_token& stop, const ReportActivity& progress = {});

/// The child's side. It leaves the model, or the cause of its failure, in `workFolder`, and ends the process.
[[noreturn]] int importConfined(const std::filesystem::path& file, const std::filesystem::path& workFolder,
                                uint64_t memory);

}  // namespace scancast
