#include "server/world/storage/copy_edits.hpp"

#include <fmt/format.h>

#include "server/world/edits/history.hpp"
#include "server/world/storage/files.hpp"
#include "server/world/storage/nats/nats.hpp"

namespace scancast {
namespace {

bool isNatsUrl(const std::string& place) {
  return place.starts_with("nats://") || place.starts_with("tls://");
}

std::unique_ptr<EditLog> openLogAt(const std::string& place, const std::string& scene,
                                   const std::filesystem::path& natsCa) {
  return isNatsUrl(place) ? openNatsLog(connectToNats({place, natsCa}), scene, {}) : openSqliteLog(place, scene);
}

}  // namespace

uint64_t copyEdits(const std::string& scene, const std::string& from, const std::string& to, bool replace,
                   const std::filesystem::path& natsCa) {
  if (!isNatsUrl(from) && !std::filesystem::exists(std::filesystem::path(from) / "edits.sqlite")) {
    throw Error("no_edits", fmt::format("{} is not a data folder: it has no edits.sqlite", from));
  }
  History history(openLogAt(from, scene, natsCa)->read(0));
  if (history.revision() == 0)
    throw Error("no_edits", fmt::format("the source has no edits of the scene \"{}\"", scene));

  if (!isNatsUrl(to)) makeFolder(to);
  const std::unique_ptr<EditLog> target = openLogAt(to, scene, natsCa);
  const uint64_t present = History(target->read(0)).revision();
  if (present > 0 && !replace) {
    throw Error("edits_exist",
                fmt::format("the target has edits of \"{}\" already, up to revision {}; --replace discards them", scene,
                            present));
  }
  // A revision never goes back, which is how servers that are running notice the new state.
  history.skipTo(std::max(history.revision(), present + 1));
  const std::string checkpoint = history.checkpoint();
  target->compact(history.revision(), checkpoint);
  if (target->read(present).checkpoint != checkpoint) {
    throw Error("busy", "the scene was edited at the target meanwhile; stop its servers and copy again");
  }
  return history.revision();
}

}  // namespace scancast
