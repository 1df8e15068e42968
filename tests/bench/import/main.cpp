// The time and memory that a GLB file takes to become ready to draw, at its own size and at multiples of it.
// usage: bench_import MODEL.glb [COPIES...]

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <fstream>

#include "core/import/files/binary.hpp"
#include "core/import/files/file_tree.hpp"
#include "core/import/files/json.hpp"
#include "core/import/import.hpp"
#include "core/scene/model.hpp"

namespace scancast::importing {
namespace {

void shift(Json& holder, const char* key, size_t amount) {
  if (!holder.contains(key)) return;
  for (Json& index : holder[key]) index = index.get<size_t>() + amount;
}

/// Appends a copy of the nodes, meshes and data of `source` to `whole`, sharing nothing but materials.
void appendCopy(Json& whole, Json source, size_t byteOffset, double x) {
  const size_t views = whole["bufferViews"].size(), accessors = whole["accessors"].size();
  const size_t meshes = whole["meshes"].size(), nodes = whole["nodes"].size();
  for (Json& view : source["bufferViews"]) view["byteOffset"] = natural(view, "byteOffset", 0) + byteOffset;
  for (Json& accessor : source["accessors"]) shift(accessor, "bufferView", views);
  for (Json& mesh : source["meshes"]) {
    for (Json& primitive : mesh["primitives"]) {
      shift(primitive, "attributes", accessors);
      shift(primitive, "indices", accessors);
    }
  }
  for (Json& node : source["nodes"]) {
    shift(node, "mesh", meshes);
    shift(node, "children", nodes);
  }
  shift(source["scenes"][0], "nodes", nodes);
  source["nodes"].push_back({{"children", source["scenes"][0]["nodes"]}, {"translation", {x, 0, 0}}});
  for (const char* list : {"bufferViews", "accessors", "meshes", "nodes"}) {
    whole[list].insert(whole[list].end(), source[list].begin(), source[list].end());
  }
  whole["scenes"][0]["nodes"].push_back(whole["nodes"].size() - 1);
}

void writeCopies(const Path& model, uint32_t copies, const Path& target) {
  const double width = prepareModel(importModel(model)).scene->bounds().size().x;
  const std::string file = openDisk({})->read(model);
  const auto textSize = load<uint32_t>(&file[12]);
  const std::string_view binary = std::string_view(file).substr(28 + textSize);
  const Json source = parseJson(std::string_view(file).substr(20, textSize));
  Json whole = source;
  for (size_t copy = 1; copy < copies; ++copy) appendCopy(whole, source, copy * binary.size(), 1.1 * width * copy);
  const uint32_t binarySize = copies * binary.size();
  whole["buffers"][0]["byteLength"] = binarySize;
  std::string text = whole.dump();
  text.append(-text.size() % 4, ' ');

  std::ofstream out(target, std::ios::binary);
  const auto word = [](uint32_t number) { return std::string(reinterpret_cast<const char*>(&number), 4); };
  out << "glTF" << word(2) << word(28 + text.size() + binarySize) << word(text.size()) << "JSON" << text
      << word(binarySize) << word(0x4E4942);
  for (uint32_t copy = 0; copy < copies; ++copy) out << binary;
}

void measure(const Path& file, uint32_t copies) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  const auto seconds = [start] { return std::chrono::duration<double>(Clock::now() - start).count(); };
  ModelData data = importModel(file);
  const double read = seconds();
  const Model model = prepareModel(std::move(data));
  const double ready = seconds();
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("| {} | {} | {} | {:.1f} | {:.1f} | {:.1f} | {} |\n", copies, std::filesystem::file_size(file) >> 20,
             model.faceCount, read, ready, static_cast<double>(std::clock()) / CLOCKS_PER_SEC, usage.ru_maxrss >> 10);
}

/// So that each step has a peak of memory of its own.
void inChildProcess(const std::function<void()>& action) {
  std::fflush(stdout);
  if (fork() == 0) {
    action();
    std::exit(0);
  }
  int status = 0;
  if (wait(&status) < 0 || status != 0) std::exit(1);
}

}  // namespace
}  // namespace scancast::importing

int main(int count, char** arguments) {  // NOLINT(bugprone-exception-escape): a failure should end the benchmark.
  using namespace scancast::importing;
  if (count < 2) {
    fmt::print(stderr, "usage: bench_import MODEL.glb [COPIES...]\n");
    return 2;
  }
  const Path copy = std::filesystem::temp_directory_path() / fmt::format("scancast-bench-{}.glb", getpid());
  fmt::print("| copies | file, MiB | faces | read, s | ready, s | CPU, s | peak memory, MiB |\n|{}\n",
             " --- | --- | --- | --- | --- | --- | --- |");
  inChildProcess([&] { measure(arguments[1], 1); });
  for (int argument = 2; argument < count; ++argument) {
    const uint32_t copies = std::stoul(arguments[argument]);
    inChildProcess([&] { writeCopies(arguments[1], copies, copy); });
    inChildProcess([&] { measure(copy, copies); });
    std::filesystem::remove(copy);
  }
}
