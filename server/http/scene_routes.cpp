#include "server/http/scene_routes.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "core/image/png_sink.hpp"
#include "protocol/fields.hpp"
#include "server/pool/poster.hpp"
#include "server/world/notes/export.hpp"
#include "server/world/objects/object_json.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

constexpr size_t kUsualPage = 1000, kLargestPage = 20000;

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

/// Null if the path is not that of a JSON route.
std::function<nlohmann::json(const Snapshot&)> jsonRoute(std::span<const std::string> path, const TextFields& query) {
  if (path.size() == 2 && path[0] == "objects") {
    return [id = path[1]](const Snapshot& snapshot) { return objectJson(snapshot, id); };
  }
  if (path.size() == 2 && path[0] == "sets") {
    return [id = path[1]](const Snapshot& snapshot) { return nlohmann::json(unpackedIds(snapshot, id)); };
  }
  if (path.size() != 1) return nullptr;
  if (path[0] == "notes") return notesJson;
  if (path[0] == "storeys") return storeysJson;
  if (path[0] == "views") return viewsJson;
  if (path[0] != "objects" && path[0] != "tree") return nullptr;
  const size_t offset = countIn(query, "offset", 0),
               limit = std::min(countIn(query, "limit", kUsualPage), kLargestPage);
  if (path[0] == "tree") {
    return [=, parent = findField(query, "parent").value_or("")](const Snapshot& snapshot) {
      return treeJson(snapshot, parent, offset, limit);
    };
  }
  return [=, search = findField(query, "q").value_or(""), groups = countIn(query, "groups", 0) != 0](
             const Snapshot& snapshot) { return objectsJson(snapshot, search, offset, limit, groups); };
}

ResponseHead downloadHead(const Call& call, const std::string& contentType, const std::string& fileName) {
  ResponseHead head = call.head(contentType);
  head.headers.emplace_back("Content-Disposition", fmt::format("attachment; filename=\"{}\"", fileName));
  return head;
}

}  // namespace

bool SceneRoutes::answer(const Call& call, const World& world, std::span<const std::string> path) {
  const std::shared_ptr<const Snapshot> snapshot = world.snapshot();
  if (const auto route = jsonRoute(path, call.request().query)) {
    answerLater(call, lists_, call.head("application/json"), [=] { return jsonText(route(*snapshot)); });
  } else if (path.size() == 1 && path[0] == "notes.csv") {
    answerLater(call, lists_, downloadHead(call, "text/csv; charset=utf-8", "notes.csv"),
                [=] { return notesCsv(*snapshot); });
  } else if (path.size() == 1 && path[0] == "notes.bcf") {
    answerLater(call, exports_, downloadHead(call, "application/octet-stream", "notes.bcf"),
                [this, snapshot, scene = world.name()] {
                  return notesBcf(*snapshot, scene, [&](const View& view) { return renderPng(*snapshot, view); });
                });
  } else {
    return false;
  }
  return true;
}

void SceneRoutes::answerLater(const Call& call, Queue& queue, ResponseHead head, MakeBody make) {
  if (queue.waiting >= queue.most) throw Error("busy", "too many lists are being made; try again shortly");
  ++queue.waiting;
  queue.threads.post(
      [&queue, loop = services_.loop.get(), waiting = call, head = std::move(head), make = std::move(make)]() mutable {
        Bytes body;
        std::optional<Error> error;
        try {
          body = Bytes(make());
        } catch (...) {
          error = asError(std::current_exception());
        }
        loop->post([&queue, ready = std::move(waiting), head, body, error] {
          --queue.waiting;
          if (error) return ready.fail(*error);
          ready.exchange->respond(head, body);
        });
      });
}

std::string SceneRoutes::renderPng(const Snapshot& snapshot, const View& view) {
  if (closing_) throw Error("busy", "the server is shutting down");
  std::string png;
  PngSink sink(view.width, view.height,
               [&](std::span<const uint8_t> bytes) { png.append(bytes.begin(), bytes.end()); });
  renderPoster(services_.pool, {.scene = snapshot.scene, .view = view, .hidden = hiddenObjects(snapshot, view)}, sink);
  return png;
}

}  // namespace scancast
