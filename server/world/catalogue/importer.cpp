#include "server/world/catalogue/importer.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iomanip>
#include <thread>

#include "core/scene/cache/model_file.hpp"
#include "server/world/catalogue/sandbox.hpp"
#include "server/world/storage/files.hpp"

namespace scancast {

namespace fs = std::filesystem;

namespace {

constexpr const char *kSavedName = "saved", *kFailureName = "failure", *kProgressName = "progress";
constexpr size_t kLongestFailure = 2000;

/// The child gets none of the server's descriptors, and of its environment, which may hold tokens, only the way to
/// Node.js.
pid_t startImporter(const fs::path& file, const fs::path& workFolder, const ImporterLimits& limits) {
  const std::string memory = std::to_string(limits.memory);
  const std::array<const char*, 6> arguments{"scancast", kImporterCommand, file.c_str(), workFolder.c_str(),
                                             memory.c_str()};
  const char* path = std::getenv("PATH");  // NOLINT(concurrency-mt-unsafe): nothing changes the environment.
  const std::string programs = fmt::format("PATH={}", path ? path : ""), scratch = "TMPDIR=" + workFolder.string();
  const std::array<const char*, 3> environment{programs.c_str(), scratch.c_str()};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int descriptor = 0; descriptor < 3; ++descriptor)
    posix_spawn_file_actions_addopen(&actions, descriptor, "/dev/null", O_RDWR, 0);
  posix_spawn_file_actions_addclosefrom_np(&actions, 3);
  pid_t child = 0;
  const int failure =
      posix_spawn(&child, limits.program.c_str(), &actions, nullptr, const_cast<char* const*>(arguments.data()),
                  const_cast<char* const*>(environment.data()));
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) throw Error("storage", "cannot start the importer: " + std::generic_category().message(failure));
  return child;
}

/// The child keeps its progress in a file, which it writes over in place, at most once a percent.
class ProgressFile {
 public:
  explicit ProgressFile(const fs::path& workFolder) : path_(workFolder / kProgressName) {}

  void write(std::string_view activity, double share) {
    std::string text = fmt::format("{:<16} {:3.0f}\n", activity, 100 * share);
    if (text == written_) return;
    if (!stream_.is_open()) stream_.open(path_);
    stream_.seekp(0) << text << std::flush;
    written_ = std::move(text);
  }

  void tell(const ReportActivity& progress) const {
    std::string activity;
    int percent = 0;
    if (progress && std::ifstream(path_) >> std::setw(17) >> activity >> percent)
      progress(activity, std::clamp(percent, 0, 100) / 100.0);
  }

 private:
  fs::path path_;
  std::ofstream stream_;
  std::string written_;
};

/// Returns the child's wait status.
int awaitImporter(pid_t child, std::chrono::seconds time, const std::stop_token& stop,
                  const std::function<void()>& meanwhile) {
  const auto deadline = std::chrono::steady_clock::now() + time;
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (stop.stop_requested() || std::chrono::steady_clock::now() > deadline) {
      kill(child, SIGKILL);
      waitpid(child, &status, 0);
      if (stop.stop_requested()) throw Error("busy", "the server is shutting down");
      throw Error("bad_model", fmt::format("the import took longer than the limit of {} s", time.count()));
    }
    meanwhile();
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return status;
}

Error importerFailure(int status, const fs::path& file, const fs::path& workFolder) {
  std::ifstream report(workFolder / kFailureName);
  std::string code, message(kLongestFailure, '\0');
  if (WIFEXITED(status) && std::getline(report, code)) {
    message.resize(report.read(message.data(), kLongestFailure).gcount());
    return {code, message};
  }
  const std::string name = file.filename();
  if (WIFEXITED(status)) return {"storage", fmt::format("{}: the importer could not write its result", name)};
  return {"bad_model", fmt::format("{}: the importer failed on this file ({}); it is damaged or too large", name,
                                   sigdescr_np(WTERMSIG(status)))};
}

/// Users need not learn where the server keeps its files.
std::string withoutFolder(std::string text, const fs::path& folder) {
  const std::string prefix = folder / "";
  for (size_t at = text.find(prefix); at != std::string::npos; at = text.find(prefix, at))
    text.erase(at, prefix.size());
  return text;
}

void importAndSave(const fs::path& file, const fs::path& workFolder, uint64_t memory) try {
  ProgressFile progress(workFolder);
  ModelData data =
      importModel(file, {.root = file.parent_path(),
                         .progress = [&](std::string_view activity, double share) { progress.write(activity, share); },
                         .converters = {.memory = memory}});
  progress.write("preparing", 0);
  Model model = prepareModel(std::move(data));
  for (std::string& warning : model.warnings) warning = withoutFolder(warning, file.parent_path());
  model.sources = {file};
  try {
    saveModel(model, ModelCache::key(file, {}), workFolder / kSavedName);
  } catch (const Error& error) {
    throw Error("storage", withoutFolder(error.what(), workFolder));
  }
} catch (const std::bad_alloc&) {
  throw Error("bad_model", fmt::format("{}: the import needs more than the limit of {} MiB of memory",
                                       file.filename().string(), memory >> 20));
}

}  // namespace

Model loadUpload(const fs::path& file, const ModelCache& cache, const ImporterLimits& limits,
                 const std::stop_token& stop, const ReportActivity& progress) {
  if (std::optional<Model> cached = cache.find(file, {})) return std::move(*cached);
  const RemovalGuard work(cache.makeWorkFolder());
  const int status = awaitImporter(startImporter(file, work.path(), limits), limits.time, stop,
                                   [&] { ProgressFile(work.path()).tell(progress); });
  if (status != 0) throw importerFailure(status, file, work.path());
  return cache.take(work.path() / kSavedName, file, {});
}

int importConfined(const fs::path& file, const fs::path& workFolder, uint64_t memory) {
  limitProcess(memory);
  confineThread(file.parent_path(), workFolder);
  int status = 0;
  try {
    importAndSave(file, workFolder, memory);
  } catch (const std::exception& failure) {
    const auto* error = dynamic_cast<const Error*>(&failure);
    std::ofstream(workFolder / kFailureName) << (error ? error->code() : "bad_model") << '\n'
                                             << withoutFolder(failure.what(), file.parent_path());
    status = 1;
  }
  // Exit handlers, such as a sanitizer's search for leaks, need files that are now out of reach.
  std::_Exit(status);
}

}  // namespace scancast
