#include <fmt/core.h>
#include <getopt.h>
#include <hwy/targets.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <functional>

#include "core/import/import.hpp"
#include "core/scene/cache/model_file.hpp"
#include "tests/bench/frames/llvmpipe.hpp"
#include "tests/bench/frames/steps.hpp"
#include "tests/support/models.hpp"

namespace scancast::bench {
namespace {

constexpr const char* kUsage = R"(usage: scancast_bench [options] [MODEL [WALK.json...]]
Times a moving user's frames at 1280x720 on one thread, step by step. Without a model it takes generated scenes.
  --copies N   set N copies of the model side by side, and time one copy instead of llvmpipe
  --ring N     take one generated mesh of N triangles
  --town N     take a generated town of N houses
  --atoms N    take a generated molecule of N atoms
  --points N   take a generated scan of N points
  --exact      draw without levels of detail
  --hide       hide every other object, and time the whole model instead of llvmpipe
  --avx2       switch off AVX-512 in Scancast's kernels
  --alone      leave out llvmpipe
  --rounds N   report the median of N walks (5)
)";

/// Generated scenes by their option, with the size that they have when none is asked for.
struct Generated {
  const char* name;
  int size;
  ModelData (*make)(int size);
};
constexpr Generated kGenerated[] = {{"ring", 500'000, [](int faces) { return makeRing(faces); }},
                                    {"town", 20'000, models::town},
                                    {"atoms", 100'000, makeMolecule},
                                    {"points", 1'000'000, [](int count) { return models::hills(count); }}};

constexpr uint64_t kMostFacesForPeer = 20'000'000;

struct Options {
  int copies = 1, rounds = 5;
  bool alone = false, exact = false, hide = false;

  /// Whether Scancast is compared with itself, on one copy of the whole model.
  bool againstItself() const { return copies > 1 || hide; }
};

template <class Work>
double secondsOf(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double medianOf(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

double heapBytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

Model load(const std::string& name, const std::function<ModelData()>& make, const Options& options) {
  const double before = heapBytes();
  Model model;
  double textures = 0;
  const double seconds = secondsOf([&] {
    ModelData data = copyModel(make(), options.copies);
    std::map<const Texture*, size_t> sizes;
    for (const Material& material : data.materials) {
      if (const auto& texture = material.baseColorMap.texture) sizes[texture.get()] = texture->bytes.size();
    }
    for (const auto& [texture, size] : sizes) textures += static_cast<double>(size);
    model = prepareModel(std::move(data));
  });
  double bytes = heapBytes() - before - textures;
  const Group& group = *model.scene->layers()[0].group;
  for (const uint32_t cloud : group.clouds()) bytes += static_cast<double>(group.instances()[cloud].mesh->block.size());
  const auto saved = std::filesystem::temp_directory_path() / fmt::format("scancast-bench-{}", getpid());
  saveModel(model, "", saved);
  const double mapping = secondsOf([&] { mapModel(saved, ""); });
  std::filesystem::remove(saved);
  const uint64_t count = model.faceCount + model.pointCount;
  fmt::print(
      "\n{}: {} faces or points of {:.1f} bytes, in {} objects of {:.0f} bytes; ready in {:.2f} s, mapped in {:.0f} "
      "ms\n",
      name, count, bytes / static_cast<double>(count), model.objects.size(),
      bytes / static_cast<double>(model.objects.size()), seconds, mapping * 1000);
  fmt::print("{:<18}{:>11}{:>9}{:>7}{:>7}{:>10}{:>7}{:>11}{:>10}\n", "ms a frame", "visibility", "shading", "JPEG",
             "total", options.againstItself() ? "plain" : "llvmpipe", "ratio", "box tests", "clusters");
  return model;
}

std::shared_ptr<const Scene> withoutEveryOther(const Model& model) {
  const auto mask = std::make_shared<ObjectMask>(model.objects.size());
  for (ObjectNumber object = 1; object < model.objects.size(); object += 2) mask->set(object);
  return std::make_shared<Scene>(model.scene->masked(mask));
}

/// `single` is one copy of the model, if it has several.
void timeSteps(const std::string& name, const Model& model, const Model& single,
               const std::function<Walk(const Model&)>& walkIn, const Options& options) {
  const Walk walk = walkIn(model);
  Steps steps(options.hide ? withoutEveryOther(model) : model.scene, options.exact),
      singleSteps(single.scene, options.exact);
  std::vector<std::function<double()>> draws;
  const auto enter = [&](const Walk& poses, const std::function<void(const Pose&)>& draw) {
    draws.emplace_back([=] { return timeWalk(poses, draw); });
  };
  enter(walk, [&](const Pose& pose) { steps.findSurfaces(pose); });
  enter(walk, [&](const Pose& pose) { steps.shade(pose); });
  enter(walk, [&](const Pose& pose) { steps.encode(pose); });
  if (options.againstItself()) enter(walkIn(single), [&](const Pose& pose) { singleSteps.encode(pose); });
#ifdef SCANCAST_OSMESA
  if (!options.againstItself() && !options.alone && !model.pointCount && model.faceCount < kMostFacesForPeer)
    enter(walk, makeLlvmpipeRenderer(*model.scene));
#endif
  for (const auto& draw : draws) draw();
  Counters counters = steps.takeCounters();
  // The contenders take turns, so that a noisy moment hits them alike.
  std::vector<std::vector<double>> times(draws.size());
  for (int round = 0; round < options.rounds; ++round) {
    for (size_t index = 0; index < draws.size(); ++index) times[index].push_back(draws[index]());
  }
  std::vector<double> median, ratios;
  for (const std::vector<double>& rounds : times) median.push_back(medianOf(rounds));
  std::ranges::transform(times[2], times.back(), std::back_inserter(ratios), std::divides());
  const double ratio = options.againstItself() ? medianOf(ratios) : 1 / medianOf(ratios);
  const std::string peer = median.size() > 3 ? fmt::format("{:>10.1f}{:>7.2f}", median[3], ratio) : "";
  fmt::print("{:<18}{:>11.2f}{:>9.2f}{:>7.2f}{:>7.2f}{:>17}{:>11}{:>10}\n", name, median[0], median[1] - median[0],
             median[2] - median[1], median[2], peer, counters["box_tests"] / walk.size(),
             counters["clusters_set_up"] / walk.size());
}

void run(const std::string& name, const std::function<ModelData()>& make, std::span<char*> walks,
         const Options& options) {
  const Model model = load(name, make, options);
  const Model single = options.copies > 1 ? prepareModel(make()) : model;
  const auto time = [&](const std::string& walk, const auto& walkIn) {
    timeSteps(walk, model, single, walkIn, options);
  };
  for (const std::filesystem::path path : walks) time(path.stem(), [&](const Model&) { return readWalk(path); });
  if (!walks.empty()) return;
  if (single.startsInside) time("looking around", [&](const Model&) { return lookAround(single.start); });
  time("from above", [](const Model& whole) { return circleAbove(*whole.scene); });
}

int runCommand(int count, char** arguments) {
  static constexpr option kOptions[] = {
      {"ring", 1, nullptr, 1},     {"town", 1, nullptr, 2},     {"atoms", 1, nullptr, 3},   {"points", 1, nullptr, 4},
      {"copies", 1, nullptr, 'c'}, {"rounds", 1, nullptr, 'n'}, {"hide", 0, nullptr, 'i'},  {"exact", 0, nullptr, 'e'},
      {"help", 0, nullptr, 'h'},   {"avx2", 0, nullptr, '2'},   {"alone", 0, nullptr, 'a'}, {}};
  std::vector<Generated> generated;
  Options options;
  for (int key = 0; (key = getopt_long(count, arguments, "", kOptions, nullptr)) != -1;) {
    if (key == 'c') options.copies = std::stoi(optarg);
    if (key <= std::ssize(kGenerated)) generated.emplace_back(kGenerated[key - 1]).size = std::stoi(optarg);
    if (key == 'n') options.rounds = std::max(1, std::stoi(optarg));
    if (key == 'i') options.hide = true;
    if (key == 'e') options.exact = true;
    if (key == 'a') options.alone = true;
    if (key == '2') hwy::DisableTargets(HWY_AVX3 | HWY_AVX3_DL);
    if (key == 'h') return fmt::print(kUsage), 0;
    if (key == '?') return fmt::print(stderr, kUsage), 2;
  }
  const std::span<char*> files(arguments + optind, arguments + count);
  if (!files.empty()) {
    run(
        std::filesystem::path(files[0]).stem(), [&] { return importModel(files[0]); }, files.subspan(1), options);
    return 0;
  }
  if (generated.empty()) {
    run("museum", makeMuseum, {}, options);
    generated.assign(std::begin(kGenerated), std::end(kGenerated));
  }
  for (const Generated& scene : generated)
    run(
        scene.name, [&] { return scene.make(scene.size); }, {}, options);
  return 0;
}

}  // namespace
}  // namespace scancast::bench

int main(int count, char** arguments) try {
  return scancast::bench::runCommand(count, arguments);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
