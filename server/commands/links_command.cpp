#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <charconv>
#include <future>
#include <nlohmann/json.hpp>

#include "server/access/scene_links.hpp"
#include "server/commands/commands.hpp"
#include "server/world/catalogue/known_scenes.hpp"
#include "server/world/names.hpp"
#include "server/world/storage/nats/nats.hpp"

namespace scancast {
namespace {

/// Seconds, or a number with the unit s, m, h or d.
double lifeInSeconds(const std::string& text) {
  double number = 0;
  const std::string_view unit = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  for (const auto& [name, seconds] : {std::pair{"", 1}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}}) {
    if (unit == name && number > 0) return number * seconds;
  }
  throw Error("usage", "--expires must be in seconds, or like 90m, 12h or 14d");
}

void awaitStored(const std::function<void(LinkStore::Done)>& change) {
  const auto outcome = std::make_shared<std::promise<std::optional<Error>>>();
  change([outcome](const std::optional<Error>& error) { outcome->set_value(error); });
  if (const std::optional<Error> error = outcome->get_future().get()) throw Error(*error);
}

nlohmann::json createdLink(const LinksCommand& command, LinkStore& store) {
  nlohmann::json request{{"role", command.role}, {"name", command.name}};
  if (!command.expires.empty()) request["expires"] = lifeInSeconds(command.expires);
  const NewLink made = makeLink(command.scene, request);
  awaitStored([&](LinkStore::Done done) { store.add(made.link, std::move(done)); });
  nlohmann::json answer = linkJson(made);
  answer["url"] = command.publicUrl + (command.publicUrl.ends_with('/') ? "" : "/") + "#token=" + made.token;
  return answer;
}

/// It is no error, since a link may be made before its scene is first served.
void warnOfUnknownScene(const LinksCommand& command, const std::filesystem::path& data) {
  const CatalogueOptions& storage = command.storage;
  if (!storage.nats.empty()) {
    if (!hasNatsLog(connectToNats({storage.nats, storage.natsCa}), command.scene))
      spdlog::warn("no server on this NATS has had a scene \"{}\", so links to it open nothing yet", command.scene);
  } else if (const std::set<std::string> known = knownScenes(data); !known.contains(command.scene)) {
    spdlog::warn("no server on {} has had a scene \"{}\", so links to it open nothing yet{}{}", data.string(),
                 command.scene, known.empty() ? "" : "; its scenes are: ", fmt::join(known, ", "));
  }
}

}  // namespace

void runLinks(const LinksCommand& command) {
  checkName(command.scene, "scene");
  if ((command.action == "revoke") == command.link.empty())
    throw Error("usage", "revoke takes the id of a link, and the other actions take none");
  const CatalogueOptions& storage = command.storage;
  const std::filesystem::path data = storage.data.empty() && storage.nats.empty() ? defaultDataFolder() : storage.data;
  // A link in a folder that no server uses would open nothing.
  if (storage.nats.empty() && !std::filesystem::is_directory(data)) {
    throw Error("storage", data.string() + " is not a server's data folder; name that with --data, or use --nats");
  }
  const std::unique_ptr<LinkStore> store = openLinkStore(data, storage.nats, storage.natsCa);
  warnOfUnknownScene(command, data);
  if (command.action == "revoke") {
    awaitStored([&](LinkStore::Done done) { store->revoke(command.scene, command.link, std::move(done)); });
    return printResult("revoked " + command.link + "\n");
  }
  const nlohmann::json answer =
      command.action == "list" ? linksJson(*store, command.scene) : createdLink(command, *store);
  printResult(answer.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n');
}

}  // namespace scancast
