#include "server/http/router.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "server/http/admin_routes.hpp"
#include "server/http/motion_jpeg.hpp"
#include "server/session/session.hpp"
#include "web/assets.hpp"

namespace scancast {
namespace {

Error notFound() {
  return {"not_found", "there is nothing at this path"};
}

void sendAsset(const Call& call, const std::string& path) {
  const Asset* asset = findAsset(path);
  if (!asset) throw notFound();
  // A proxy that compresses makes the tag weak, by a prefix.
  const bool cached = call.request().header("if-none-match").find(asset->etag) != std::string::npos;
  ResponseHead head{cached ? 304 : 200, call.headers};
  head.headers.emplace_back("Content-Type", asset->contentType);
  head.headers.emplace_back("ETag", asset->etag);
  head.headers.emplace_back("Cache-Control", "no-cache");
  Bytes body;
  if (!cached) body.data = {reinterpret_cast<const uint8_t*>(asset->bytes.data()), asset->bytes.size()};
  call.exchange->respond(head, body);
}

/// `path` follows /api/scenes.
bool isLinkRoute(std::span<const std::string> path) {
  return (path.size() == 2 || path.size() == 3) && path[1] == "links";
}

std::vector<std::string_view> apiMethods(std::span<const std::string> path) {
  if (path.size() == 1) return {"GET", "HEAD", "PUT", "DELETE"};
  if (isLinkRoute(path) && path.size() == 3) return {"DELETE"};
  if (isLinkRoute(path) || (path.size() == 2 && imageTypeOf(path[1]))) return {"GET", "HEAD", "POST"};
  return {"GET", "HEAD"};
}

void answerPreflight(const Call& call) {
  ResponseHead head{200, call.headers};
  head.headers.emplace_back("Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, DELETE");
  head.headers.emplace_back("Access-Control-Allow-Headers", "Authorization, Content-Type, Scancast-Token");
  call.exchange->respond(head, {});
}

}  // namespace

void Router::handle(const std::shared_ptr<Exchange>& exchange) {
  lobby_.services().metrics.add(Metrics::Count::Requests);
  Call call{exchange,
            {{"Content-Security-Policy", lobby_.access().contentSecurityPolicy()},
             {"X-Content-Type-Options", "nosniff"},
             {"Referrer-Policy", "same-origin"}}};
  // No answer depends on cookies, and a foreign origin is refused, so the header need not repeat which one it is.
  const std::string origin = call.request().header("origin");
  if (!origin.empty() && lobby_.access().allowsOrigin(origin))
    call.headers.emplace_back("Access-Control-Allow-Origin", "*");
  try {
    route(call);
  } catch (...) {
    call.fail(asError(std::current_exception()));
  }
}

void Router::route(const Call& call) {
  const Request& request = call.request();
  const std::string path = fmt::format("/{}", fmt::join(request.path, "/"));
  if (lobby_.draining()) throw Error("busy", "the server is shutting down");
  if (path != "/healthz") lobby_.access().checkSource(request);
  if (request.method == "OPTIONS") return answerPreflight(call);
  const bool isApi = request.path.size() >= 2 && request.path[0] == "api" && request.path[1] == "scenes";
  const auto apiPath = std::span(request.path).subspan(isApi ? 2 : request.path.size());
  if (const auto methods = apiMethods(apiPath); std::ranges::count(methods, request.method) == 0) {
    Call refusal = call;
    refusal.headers.emplace_back("Allow", fmt::to_string(fmt::join(methods, ", ")));
    return refusal.fail({"bad_method", "this path does not take that method"});
  }
  if (isApi) return routeApi(call, apiPath);
  if (path == "/healthz") return answerHealth(call, lobby_);
  if (path == "/metrics") return answerMetrics(call, lobby_, acceptor_.connectionCount());
  if (path != "/ws") return sendAsset(call, path);
  if (!request.wantsWebSocket) {
    throw Error("bad_request", "this is a WebSocket; a proxy must pass on the Upgrade and Connection headers");
  }
  call.exchange->upgrade(std::make_shared<Session>(lobby_, callerOf(request)));
}

void Router::routeApi(Call call, std::span<const std::string> path) {
  const Caller caller = callerOf(call.request());
  call.grant = lobby_.access().grantOf(caller.token, caller.local);
  if (call.grant.rights == Rights::None) {
    throw Error("unauthorized", "this needs a valid token, as \"Authorization: Bearer TOKEN\"");
  }
  const std::string& method = call.request().method;
  if (method == "PUT" || method == "DELETE" || isLinkRoute(path)) return routeManagement(call, path);
  if (path.empty() || path.front().empty()) return listScenes(call);
  if (path.size() == 2 && path[1] == "progress") return answerProgress(call, lobby_, call.grant.sceneFor(path.front()));
  lobby_.openScene(call.grant.sceneFor(path.front()),
                   [this, call, rest = std::vector(path.begin() + 1, path.end())](const SceneOutcome& scene) {
                     if (scene.error) return call.fail(*scene.error, 500);
                     try {
                       routeScene(call, *scene.world, rest);
                     } catch (...) {
                       call.fail(asError(std::current_exception()));
                     }
                   });
}

void Router::routeManagement(const Call& call, std::span<const std::string> path) {
  if (!call.grant.manages)
    throw Error("forbidden", "uploading, deleting and making links need the server's edit token");
  const std::string &method = call.request().method, &scene = path.front();
  if (method == "PUT") return uploads_.receive(call, scene);
  if (path.size() == 1) return deleteScene(call, lobby_, scene);
  if (path.size() == 3) return revokeLink(call, lobby_, scene, path[2]);
  if (method == "POST") return createLink(call, lobby_, scene);
  listLinks(call, lobby_, scene);
}

void Router::listScenes(const Call& call) const {
  nlohmann::json scenes = nlohmann::json::array();
  for (const std::string& name : lobby_.catalogue().names()) {
    if (!call.grant.opens(name)) continue;
    if (nlohmann::json scene = lobby_.catalogue().describe(name); !scene.is_null()) scenes.push_back(std::move(scene));
  }
  call.answer(scenes);
}

void Router::routeScene(const Call& call, const World& world, std::span<const std::string> path) {
  if (path.empty()) return call.answer(lobby_.catalogue().describe(world.name()));
  if (scenes_.answer(call, world, path)) return;
  if (path.size() > 1) throw notFound();
  if (const std::optional<ImageType> type = imageTypeOf(path[0])) return images_.answer(call, world.snapshot(), *type);
  if (path[0] == "stream.mjpg") return streamMotionJpeg(call, lobby_, world.name());
  throw notFound();
}

}  // namespace scancast
