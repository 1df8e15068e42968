#include <sys/resource.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/drawing/drawing.hpp"
#include "core/image/jpeg_sink.hpp"
#include "core/image/pfm_sink.hpp"
#include "core/image/png_sink.hpp"
#include "core/scene/queries/start_view.hpp"
#include "server/commands/commands.hpp"
#include "server/commands/loading.hpp"
#include "server/commands/output_file.hpp"
#include "server/pool/poster.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

constexpr int kBestJpegQuality = 95;

enum class FileKind : uint8_t { Jpeg, Png, Svg, Pfm };

FileKind fileKind(const std::filesystem::path& path) {
  std::string extension = path.extension();
  for (char& letter : extension) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (extension == ".jpg" || extension == ".jpeg") return FileKind::Jpeg;
  if (extension == ".png") return FileKind::Png;
  if (extension == ".svg") return FileKind::Svg;
  if (extension == ".pfm") return FileKind::Pfm;
  throw Error("usage", "the output's name must end in .jpg, .png, .svg or .pfm: " + path.string());
}

/// An axis as `up` is the model's. A direction is the camera's, and the model's too unless the camera is placed.
std::optional<dvec3> takeModelUp(TextFields& view) {
  const auto field = [&](std::string_view name) {
    return std::ranges::find(view, name, &TextFields::value_type::first);
  };
  if (field("up") == view.end()) return std::nullopt;
  const std::string up = field("up")->second;
  if (!parseAxis(up)) return field("eye") == view.end() ? parseUp(up) : std::nullopt;
  view.erase(field("up"));
  return parseAxis(up);
}

Counters writeDepth(const FrameRequest& request, OutputFile& file, Progress& progress) {
  constexpr int kRowsBetweenReports = 256;
  const int width = request.view.width, height = request.view.height;
  PfmSink sink(width, height, [&](uint64_t offset, std::span<const uint8_t> bytes) { file.writeAt(offset, bytes); });
  const std::shared_ptr<const Frame> frame = makeFrame(request);
  Renderer renderer;
  for (int top = 0; top < height; top += kRowsBetweenReports) {
    progress.show("rendering", static_cast<double>(top) / height);
    renderer.renderDepth(frame, {0, top, width, std::min(top + kRowsBetweenReports, height)}, sink);
  }
  Counters counters;
  renderer.takeCounters(counters);
  return counters;
}

Counters writePicture(const RenderCommand& command, const FrameRequest& request, OutputFile& file) {
  const View& view = request.view;
  Progress progress(command.output.filename());
  const auto append = [&](std::span<const uint8_t> bytes) { file.append(bytes); };
  const auto renderInto = [&](RowSink& sink) {
    WorkerPool pool(command.threads);
    return renderPoster(pool, request, sink, [&](double share) { progress.show("rendering", share); });
  };
  switch (fileKind(command.output)) {
    case FileKind::Jpeg: {
      JpegSink sink;
      sink.begin(view.width, view.height, view.quality.value_or(kBestJpegQuality), append);
      return renderInto(sink);
    }
    case FileKind::Png: {
      PngSink sink(view.width, view.height, append);
      return renderInto(sink);
    }
    case FileKind::Pfm:
      return writeDepth(request, file, progress);
    case FileKind::Svg:
      writeDrawing(sceneToDraw(request), view, command.drawing == "faces" ? DrawingKind::Faces : DrawingKind::Lines,
                   [&](std::string_view text) {
                     append({reinterpret_cast<const uint8_t*>(text.data()), text.size()});
                   });
  }
  return {};
}

/// Measures one step of the work.
class Stopwatch {
 public:
  void report(nlohmann::json& stats, const std::string& step) const {
    const auto elapsed = std::chrono::steady_clock::now() - started_;
    stats[step + "_ms"] = std::chrono::duration_cast<std::chrono::microseconds>(elapsed).count() / 1000.0;
    stats[step + "_cpu_ms"] = (std::clock() - cpu_) * 1000.0 / CLOCKS_PER_SEC;
  }

 private:
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  std::clock_t cpu_ = std::clock();
};

}  // namespace

void runRender(RenderCommand command) {
  // What is wrong with the flags or the output is said before the slow work.
  fileKind(command.output);
  const std::optional<dvec3> up = takeModelUp(command.view);
  const ViewChange change = ViewChange::fromText(command.view);
  OutputFile file(command.output);

  nlohmann::json stats;
  const Stopwatch loading;
  const auto model = std::make_shared<const Model>(loadModel(command.model, up));
  loading.report(stats, "load");

  const Stopwatch rendering;
  FrameRequest request{.scene = model->scene,
                       .view = fitStartView(*model->scene, model->start, change.appliedTo(View{.pose = model->start}))};
  if (!request.view.hide.ids().empty() || !request.view.isolate.ids().empty())
    request.hidden = hiddenObjects(uneditedSnapshot(model), request.view);
  const Counters counters = writePicture(command, request, file);
  rendering.report(stats, "render");
  file.commit();

  if (!command.stats) return;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  stats.update({{"faces", model->faceCount}, {"peak_memory_kib", usage.ru_maxrss}});
  stats.update(counters);
  printResult(stats.dump(2) + '\n');
}

}  // namespace scancast
