#include "server/http/router.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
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

void answerPreflight(const Call& call) {
  ResponseHead head{200, call.headers};
  head.headers.emplace_back("Access-Control-Allow-Methods", "GET, HEAD, PUT");
  head.headers.emplace_back("Access-Control-Allow-Headers", "Authorization, Content-Type");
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
  if (request.method != "GET" && request.method != "HEAD" &&
      (request.method != "PUT" || !isApi || request.path.size() != 3)) {
    Call refusal = call;
    refusal.headers.emplace_back("Allow", isApi && request.path.size() == 3 ? "GET, HEAD, PUT" : "GET, HEAD");
    return refusal.fail({"bad_method", "this path does not take that method"});
  }
  if (isApi) return routeApi(call, std::span(request.path).subspan(2));
  if (path == "/healthz") return call.exchange->respond(call.head("text/plain"), Bytes(std::string("ok\n")));
  if (path == "/metrics") {
    Services& services = lobby_.services();
    const Metrics::Levels levels{lobby_.userCount(), acceptor_.connectionCount(), services.pool.jobCount()};
    return call.exchange->respond(call.head("text/plain; version=0.0.4"), Bytes(services.metrics.text(levels)));
  }
  if (path != "/ws") return sendAsset(call, path);
  if (!request.wantsWebSocket) {
    throw Error("bad_request", "this is a WebSocket; a proxy must pass on the Upgrade and Connection headers");
  }
  call.exchange->upgrade(std::make_shared<Session>(lobby_, callerOf(request)));
}

void Router::routeApi(Call call, std::span<const std::string> path) {
  const Caller caller = callerOf(call.request());
  call.grant = lobby_.access().grantOf(caller.token, caller.local);
  if (call.grant.rights == Rights::None)
    throw Error("unauthorized", "this needs a token, as \"Authorization: Bearer TOKEN\"");
  if (call.request().method == "PUT") {
    if (!call.grant.manages) throw Error("forbidden", "uploading needs the edit token");
    return uploads_.receive(call, path.front());
  }
  if (path.empty() || path.front().empty()) return listScenes(call);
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
  const std::shared_ptr<const Snapshot> snapshot = world.snapshot();
  if (path[0] == "image.jpg") return images_.answer(call, *snapshot, ImageType::Jpeg);
  if (path[0] == "image.png") return images_.answer(call, *snapshot, ImageType::Png);
  if (path[0] == "image.svg") return images_.answer(call, *snapshot, ImageType::Svg);
  if (path[0] == "stream.mjpg") return streamMotionJpeg(call, lobby_, world.name());
  throw notFound();
}

}  // namespace scancast
