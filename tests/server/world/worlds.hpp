// What the tests and the benchmark of worlds share.
#pragma once

#include <atomic>
#include <fstream>
#include <future>
#include <latch>
#include <thread>

#include "core/scene/queries/ray_cast.hpp"
#include "server/world/json_values.hpp"
#include "server/world/names.hpp"
#include "server/world/objects/object_json.hpp"
#include "server/world/storage/edit_log.hpp"
#include "server/world/storage/files.hpp"
#include "server/world/world.hpp"
#include "tests/support/models.hpp"

namespace scancast::worlds {

using nlohmann::json;

class Folder : public RemovalGuard {
 public:
  Folder() : RemovalGuard(std::filesystem::temp_directory_path() / ("scancast-" + randomName())) { makeFolder(path()); }

  std::filesystem::path write(const std::string& name, const std::string& content) const {
    std::ofstream(path() / name, std::ios::binary) << content;
    return path() / name;
  }
};

/// Cubes of side 1, with their centres at x = 0, 2, 4 and so on.
inline Model cubes(const std::vector<std::string>& names = {"left", "middle", "right"}) {
  ModelData data;
  data.start = Pose();
  for (const std::string& name : names) {
    const dvec3 centre(2 * data.objects.size(), 0, 0);
    models::addObject(data, models::box(centre - 0.5, centre + 0.5));
    data.objects.back().name = name;
  }
  return prepareModel(std::move(data));
}

inline std::unique_ptr<World> openWorld(std::unique_ptr<EditLog> log, Model model = cubes()) {
  return std::make_unique<World>("scene", std::make_shared<const Model>(std::move(model)), std::move(log));
}

inline std::unique_ptr<World> openWorld(const Folder& data, Model model = cubes()) {
  return openWorld(openSqliteLog(data.path(), "scene"), std::move(model));
}

inline json addBox(const std::string& object, const dvec3& position = {0, 3, 0}) {
  return {{"op", "add"}, {"object", object}, {"shape", "box"}, {"position", position}, {"size", 1}};
}

/// An edit without an id gets a new one.
inline Edit editOf(json message) {
  if (!message.contains("id")) message["id"] = randomName();
  return parseEdit(message);
}

inline EditOutcome outcomeOf(World& world, const json& message, const std::string& user = "ann",
                             bool commentsOnly = false) {
  const auto outcome = std::make_shared<std::promise<EditOutcome>>();
  world.submit(editOf(message), {user, user, "", commentsOnly},
               [outcome](const EditOutcome& done) { outcome->set_value(done); });
  return outcome->get_future().get();
}

/// Returns "ok", "repeated" or the error's code.
inline std::string edit(World& world, const json& message, const std::string& user = "ann", bool commentsOnly = false) {
  const EditOutcome outcome = outcomeOf(world, message, user, commentsOnly);
  return outcome.error ? outcome.error->code() : outcome.repeated ? "repeated" : "ok";
}

/// Submits edits as fast as the world takes them, and returns how many were applied.
inline int editMany(World& world, int count, const std::function<json(int)>& messageAt) {
  std::atomic<int> applied = 0;
  for (int first = 0; first < count; first += 1000) {
    const auto pending = std::make_shared<std::latch>(std::min(1000, count - first));
    for (int index = first; index < std::min(first + 1000, count); ++index) {
      world.submit(editOf(messageAt(index)), {"ann"}, [&applied, pending](const EditOutcome& outcome) {
        applied += !outcome.error && !outcome.repeated;
        pending->count_down();
      });
    }
    pending->wait();
  }
  return applied;
}

inline json allObjects(const World& world) {
  return objectsJson(*world.snapshot(), "", 0, SIZE_MAX);
}

inline std::string idOf(const World& world, const std::string& name) {
  return objectsJson(*world.snapshot(), name, 0, 1).at(0).at("object");
}

/// The first thing on a ray towards -z.
inline std::optional<Hit> hitAt(const Snapshot& snapshot, double x, double y) {
  return castRay(*snapshot.scene, {{{x, y, 50}, {0, 0, -1}}});
}

/// Its name, or "" if there is none.
inline std::string nameAt(const Snapshot& snapshot, double x, double y) {
  const std::optional<Hit> hit = hitAt(snapshot, x, y);
  return hit ? snapshot.objectName(snapshot.scene->face(hit->surface).object()) : "";
}

inline bool eventually(const std::function<bool()>& holds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!holds()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

/// Waits for a call that tells of its end, and returns the code of its error, or "".
inline std::string failureOfCall(const std::function<void(std::function<void(const std::optional<Error>&)>)>& call) {
  const auto code = std::make_shared<std::promise<std::string>>();
  call([code](const std::optional<Error>& error) { code->set_value(error ? error->code() : ""); });
  return code->get_future().get();
}

/// The code of the `Error` that is thrown, or "".
inline std::string errorOf(const std::function<void()>& action) try {
  action();
  return "";
} catch (const Error& error) {
  return error.code();
}

}  // namespace scancast::worlds
