#include <malloc.h>
#include <pwd.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include "core/shading/daylight/service.hpp"
#include "server/commands/commands.hpp"
#include "server/commands/loading.hpp"

namespace scancast {
namespace {

void addModel(Catalogue& catalogue, const std::string& model, const std::optional<dvec3>& up) {
  try {
    if (isMuseum(model)) {
      catalogue.add(model, loadModel(model, up));
    } else {
      catalogue.addFile(model, Loading(model, up).options());
    }
  } catch (const Error& error) {
    if (error.code() != "model_differs") throw;
    spdlog::error("{}: {}", model, error.what());
  }
}

}  // namespace

std::filesystem::path defaultDataFolder() {
  // The XDG specification has relative paths ignored.
  if (const char* data = std::getenv("XDG_DATA_HOME"); data && *data == '/')
    return std::filesystem::path(data) / "scancast";
  const char* home = std::getenv("HOME");
  if (const passwd* user = home && *home ? nullptr : getpwuid(getuid())) home = user->pw_dir;
  if (!home || !*home) throw Error("usage", "there is no home folder to keep edits in; name a folder with --data");
  return std::filesystem::path(home) / ".local/share/scancast";
}

void runServe(ServeCommand command) {
  const std::optional<dvec3> up = parseUp(command.up);
  for (const std::string& name : command.server.engines) ViewChange::fromText({{"engine", name}});
  if (command.models.empty()) command.models = {"museum"};
  if (command.catalogue.data.empty()) command.catalogue.data = defaultDataFolder();
  command.server.data = command.catalogue.data;
  setDaylightFolder(command.catalogue.data / "cache");
  Catalogue catalogue(command.catalogue);
  for (const std::string& model : command.models) addModel(catalogue, model, up);
  if (catalogue.names().empty()) throw Error("model_differs", "no scene is left to serve");
  malloc_trim(0);  // Importing needs several times the memory that the scenes keep.
  serve(command.server, catalogue);
}

}  // namespace scancast
