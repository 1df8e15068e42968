// Times edits and start-up as the log grows to 100,000 edits.
//
// usage: bench_world [MODEL]     The default is the museum. The log goes into a folder under TMPDIR.

#include <fmt/core.h>

#include <algorithm>

#include "core/import/import.hpp"
#include "server/world/edits/advance.hpp"
#include "server/world/edits/draft.hpp"
#include "tests/server/world/worlds.hpp"

namespace scancast::worlds {
namespace {

using MessageMaker = std::function<json(int)>;

double millisecondsOf(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

double cpuMillisecondsOf(const std::function<void()>& work) {
  const std::clock_t start = std::clock();
  work();
  return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

std::string percentiles(std::vector<double> times) {
  std::ranges::sort(times);
  return fmt::format("{:.2f} / {:.2f} / {:.2f}", times[times.size() / 2], times[times.size() * 99 / 100], times.back());
}

/// Moves, paints, hides and shows the model's objects at random. One edit in five adds a box.
MessageMaker mixedEdits(const Snapshot& snapshot) {
  return [snapshot, dice = std::make_shared<models::Dice>(1)](int) -> json {
    const Box& focus = snapshot.scene->environment().focus;
    const dvec3 position = focus.centre() + dice->point(0.5) * focus.size();
    const std::array ops{"add", "move", "paint", "hide", "show"};
    const int op = dice->below(ops.size()), number = dice->below(static_cast<int>(snapshot.model->objects.size()));
    if (op == 0) return addBox(randomName(), position);
    return {{"op", ops[op]}, {"object", snapshot.objectId(number)}, {"position", position}, {"color", "ff8000"}};
  };
}

/// From a checked message to the next snapshot, without the disk.
std::vector<double> timeSnapshots(const Folder& data, std::shared_ptr<const Snapshot> snapshot,
                                  const MessageMaker& next) {
  History history(openSqliteLog(data.path(), "scene")->read(0));
  std::vector<double> times(3000);
  for (double& time : times) {
    const Edit edit = editOf(next(0));
    time = cpuMillisecondsOf([&] {
      Draft draft(*snapshot, history);
      draft.add(edit, {"ann"});
      const Record record = decodeRecord(draft.records().front());
      snapshot = advance(*snapshot, record).snapshot;
      history.apply(record);
    });
  }
  return times;
}

void run(const Model& model) {
  constexpr int kStoredEdits = 500;
  const Folder data;
  std::unique_ptr<World> world = openWorld(data, model);
  const MessageMaker next = mixedEdits(*world->snapshot());
  fmt::print("{} objects; milliseconds, as median / 99th percentile / most\n\n", model.objects.size());
  fmt::print(
      "| edits in the log | opening it (CPU) | a new snapshot (CPU) | a stored edit (wall) |\n| --- | --- | --- | --- "
      "|\n");
  for (const int edits : {0, 10'000, 100'000}) {
    editMany(*world, edits - static_cast<int>(world->snapshot()->revision), next);
    world.reset();
    const double opening = cpuMillisecondsOf([&] { world = openWorld(data, model); });
    const std::vector<double> snapshots = timeSnapshots(data, world->snapshot(), next);
    std::vector<double> stored(kStoredEdits);
    for (double& time : stored) time = millisecondsOf([&] { edit(*world, next(0)); });
    fmt::print("| {} | {:.0f} | {} | {} |\n", edits, opening, percentiles(snapshots), percentiles(stored));
  }
}

}  // namespace
}  // namespace scancast::worlds

int main(int count, char** arguments) try {
  using namespace scancast;
  worlds::run(prepareModel(count > 1 ? importModel(arguments[1]) : makeMuseum()));
} catch (const std::exception& failure) {
  std::fprintf(stderr, "bench_world: %s\n", failure.what());
  return 1;
}
