#include "server/http/router.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"
#include "server/http/motion_jpeg.hpp"
#include "server/session/session.hpp"
#include "web/assets.hpp"

namespace scancast {
namespace {

constexpr size_t kUsualPage = 1000, kLargestPage = 20000, kMostWaitingLists = 32;

Error notFound() {
  return {"not_found", "there is nothing at this path"};
}

size_t countIn(const TextFields& query, std::string_view name, size_t usual) {
  const std::optional<std::string> text = findField(query, name);
  if (!text) return usual;
  size_t count = 0;
  const auto [end, error] = std::from_chars(text->data(), text->data() + text->size(), count);
  if (error != std::errc() || end != text->data() + text->size()) {
    throw Error("bad_request", fmt::format("{} must be a whole number from 0", name));
  }
  return count;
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
  call.exchange->upgrade(std::make_shared<Session>(lobby_, request.address, tokenOf(request)));
}

void Router::routeApi(const Call& call, std::span<const std::string> path) {
  const bool upload = call.request().method == "PUT";
  const Rights rights = lobby_.access().rightsOf(tokenOf(call.request()));
  if (rights == Rights::None) throw Error("unauthorized", "this needs a token, as \"Authorization: Bearer TOKEN\"");
  if (upload && rights != Rights::Edit) throw Error("forbidden", "uploading needs the edit token");
  if (upload) return uploads_.receive(call, path.front());
  if (!path.empty() && !path.front().empty()) return routeScene(call, path.front(), path.subspan(1));
  nlohmann::json scenes = nlohmann::json::array();
  for (const auto& world : lobby_.catalogue().list()) scenes.push_back(sceneJson(*world->snapshot(), world->name()));
  call.answer(scenes);
}

void Router::routeScene(const Call& call, const std::string& scene, std::span<const std::string> path) {
  const std::shared_ptr<const Snapshot> snapshot = lobby_.world(scene)->snapshot();
  if (path.empty()) return call.answer(sceneJson(*snapshot, scene));
  if (path.size() == 2 && path[0] == "objects") return call.answer(objectJson(*snapshot, path[1]));
  if (path.size() > 1) throw notFound();
  if (path[0] == "objects") return listObjects(call, snapshot);
  if (path[0] == "image.jpg") return images_.answer(call, *snapshot, ImageType::Jpeg);
  if (path[0] == "image.png") return images_.answer(call, *snapshot, ImageType::Png);
  if (path[0] == "image.svg") return images_.answer(call, *snapshot, ImageType::Svg);
  if (path[0] == "stream.mjpg") return streamMotionJpeg(call, lobby_, scene);
  throw notFound();
}

// A long list takes as long as many frames, so it is made off the loop.
void Router::listObjects(const Call& call, std::shared_ptr<const Snapshot> snapshot) {
  const TextFields& query = call.request().query;
  const size_t offset = countIn(query, "offset", 0),
               limit = std::min(countIn(query, "limit", kUsualPage), kLargestPage);
  if (waitingLists_ >= kMostWaitingLists) throw Error("busy", "too many lists are being made; try again shortly");
  ++waitingLists_;
  Services& services = lobby_.services();
  services.chores.post([this, &services, waiting = call, snapshot = std::move(snapshot),
                        search = findField(query, "q").value_or(""), offset, limit]() mutable {
    Bytes text(jsonText(objectsJson(*snapshot, search, offset, limit)));
    services.loop->post([this, ready = std::move(waiting), text = std::move(text)] {
      --waitingLists_;
      ready.answerJsonText(text);
    });
  });
}

}  // namespace scancast
