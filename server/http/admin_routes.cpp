#include "server/http/admin_routes.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "server/access/scene_links.hpp"

namespace scancast {
namespace {

constexpr size_t kLongestLinkRequest = 4 << 10;

/// Makes a function for any thread, to be told whether a change is stored. It then logs `deed` and gives the answer.
LinkStore::Done answerWhenStored(const Call& call, const Lobby& lobby, const std::string& deed,
                                 const nlohmann::json& answer, int status = 200) {
  const auto waiting = std::make_shared<Call>(call);
  call.exchange->watch(nullptr, [waiting] {});
  const auto reply =
      viaLoop(lobby.services(), std::weak_ptr(waiting),
              [text = Bytes(jsonText(answer)), status](const Call& ready, const std::optional<Error>& error) {
                if (error) return ready.fail(*error, 409);
                ready.answerJsonText(text, status);
              });
  return [reply, line = call.request().address + " " + deed](const std::optional<Error>& error) {
    if (!error) spdlog::info("{}", line);
    reply(error);
  };
}

void checkSceneExists(const Lobby& lobby, const std::string& scene) {
  if (std::ranges::count(lobby.catalogue().names(), scene) == 0) throw unknownScene(scene);
}

}  // namespace

// Anyone may ask, so the cause stays in the log.
void answerHealth(const Call& call, const Lobby& lobby) {
  const StorageHealth health = lobby.catalogue().health();
  std::string text = "ok\n";
  if (health.shortOfReplicas > 0) text = "degraded: edits have fewer replicas than they should\n";
  if (!health.connected || health.failingLogs > 0) text = "degraded: edits cannot be stored\n";
  ResponseHead head = call.head("text/plain");
  if (text != "ok\n" && findField(call.request().query, "strict")) head.status = 503;
  call.exchange->respond(head, Bytes(std::move(text)));
}

void answerMetrics(const Call& call, const Lobby& lobby, size_t connections) {
  Services& services = lobby.services();
  const Metrics::Levels levels{lobby.userCount(), connections, services.pool.jobCount(), services.pool.memoryInUse()};
  call.exchange->respond(call.head("text/plain; version=0.0.4"),
                         Bytes(services.metrics.text(levels, lobby.catalogue().health())));
}

void listLinks(const Call& call, const Lobby& lobby, const std::string& scene) {
  checkSceneExists(lobby, scene);
  call.answer(linksJson(lobby.catalogue().links(), scene));
}

void createLink(const Call& call, const Lobby& lobby, const std::string& scene) {
  call.readJson(kLongestLinkRequest, [call, &lobby, scene](const nlohmann::json& request) {
    checkSceneExists(lobby, scene);
    const NewLink made = makeLink(scene, request);
    const std::string deed = fmt::format("made the {} link {} to {}", made.link.role, made.link.id, jsonText(scene));
    lobby.catalogue().links().add(made.link, answerWhenStored(call, lobby, deed, linkJson(made), 201));
  });
}

void revokeLink(const Call& call, const Lobby& lobby, const std::string& scene, const std::string& link) {
  const std::string deed = fmt::format("revoked the link {} to {}", jsonText(link), jsonText(scene));
  lobby.catalogue().links().revoke(scene, link, answerWhenStored(call, lobby, deed, {{"revoked", link}}));
}

void deleteScene(const Call& call, const Lobby& lobby, const std::string& scene) {
  lobby.catalogue().remove(scene,
                           answerWhenStored(call, lobby, "deleted the scene " + jsonText(scene), {{"deleted", scene}}));
}

}  // namespace scancast
