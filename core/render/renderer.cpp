#include <cassert>

#include "core/render/band_painter.hpp"
#include "core/shading/textures/textures.hpp"

namespace scancast {
namespace {

/// After a picture with more samples than this across, a worker gives back its bands before it draws a narrow one.
constexpr int kWideSamples = 16384;

/// Adaptive shading works on whole blocks.
Rect wholeBlocks(const Rect& rect, const View& view) {
  const auto roundUp = [](int edge) { return (edge + kBandRows - 1) / kBandRows * kBandRows; };
  return {rect.left, rect.top, std::min(roundUp(rect.right), view.width), std::min(roundUp(rect.bottom), view.height)};
}

/// The other engines do their slow work when they first begin on a sweep, and keep it there.
void postponeEngine(const std::shared_ptr<const Frame>& frame) {
  if (!frame->look.postponements || usesSBuffer(frame->request.view)) return;
  frame->look.postponements->postpone(&frame->sweep, [frame] {
    makeEngine(frame->request.view.engine)->begin(frame->sweep, {0, 0, 1, 1});
  });
}

}  // namespace

struct Renderer::State {
  std::unique_ptr<BandPainter> painter = std::make_unique<BandPainter>();
  std::unique_ptr<Engine> engine;
  EngineKind engineKind = EngineKind::Auto;
  bool wide = false;
  Counters counters;
  TextureCounts textures;

  // What is left of the range that the painter has begun, and of which frame.
  Rect remaining;
  uint64_t serial = 0;

  void collectCounters() {
    painter->takeCounters(counters);
    if (engine) engine->takeCounters(counters);
  }

  void selectEngine(const Frame& frame) {
    const EngineKind kind = usesSBuffer(frame.request.view) ? EngineKind::SBuffer : frame.request.view.engine;
    const bool narrower = wide && frame.sweep.camera.width() <= kWideSamples / 2;
    wide = (wide && !narrower) || frame.sweep.camera.width() > kWideSamples;
    if (engine && kind == engineKind && !narrower) return;
    collectCounters();
    if (narrower) painter = std::make_unique<BandPainter>();
    engine = makeEngine(kind);
    engineKind = kind;
    serial = 0;
  }

  void seek(const Frame& frame, const Rect& rect) {
    Rect range = wholeBlocks(rect, frame.request.view);
    // The S-buffer pays only for the rows that it draws, so its range may run on for the next call.
    if (usesSBuffer(frame.request.view)) range.bottom = frame.request.view.height;
    if (serial == frame.serial && range == remaining) return;
    serial = 0;
    painter->begin(frame, range, *engine);
    remaining = range;
  }

  bool paint(const Frame& frame, const Rect& rect, RowSink& sink, const std::atomic<bool>* cancelled,
             NearnessSamples* nearness) {
    painter->sampleNearness(nearness ? nearness->step : 0);
    painter->acquireShared(frame);
    seek(frame, rect);
    while (remaining.top < rect.bottom) {
      if (cancelled && *cancelled) return false;
      serial = 0;  // If this band throws, nothing can go on from it.
      Rows rows = painter->paint(remaining.top);
      rows.width = rect.width();
      rows.count = std::min(kBandRows, rect.bottom - remaining.top);
      serial = frame.serial;
      remaining.top += kBandRows;
      if (nearness) painter->appendNearness(rows, nearness->values);
      sink.write(rows);
    }
    return true;
  }
};

Renderer::Renderer() : state_(std::make_unique<State>()) {}

Renderer::~Renderer() = default;

bool Renderer::render(const std::shared_ptr<const Frame>& given, const Rect& rect, RowSink& sink,
                      const std::atomic<bool>* cancelled, NearnessSamples* nearness) {
  assert(rect.left % kBandRows == 0 && rect.top % kBandRows == 0);
  if (rect.empty()) return true;
  const std::shared_ptr<const Frame> frame = Frame::completed(given);
  postponeEngine(frame);
  state_->selectEngine(*frame);
  // A worker that waits for its next job must keep no texture or light buffer from being freed.
  const auto releaseShared = [](State* state) {
    state->painter->releaseShared();
    const TextureCounts counts = std::exchange(textureCountsOfThread(), {});
    state->textures.decoded += counts.decoded;
    state->textures.broken += counts.broken;
  };
  const std::unique_ptr<State, decltype(releaseShared)> guard(state_.get(), releaseShared);
  return state_->paint(*frame, rect, sink, cancelled, nearness);
}

bool Renderer::renderDepth(const std::shared_ptr<const Frame>& given, const Rect& rect, DepthSink& sink,
                           const std::atomic<bool>* cancelled) {
  const std::shared_ptr<const Frame> frame = Frame::completed(given);
  state_->selectEngine(*frame);
  state_->serial = 0;
  state_->engine->begin(frame->depthSweep, rect);
  Band band;
  std::vector<float> row(rect.width());
  for (int top = rect.top; top < rect.bottom; top += kBandRows) {
    if (cancelled && *cancelled) return false;
    band.reset(rect.left, top, rect.width());
    state_->engine->draw(band);
    for (int lane = 0; lane < std::min(kBandRows, rect.bottom - top); ++lane) {
      std::ranges::transform(band.columns, row.begin(), [&](const Column& column) {
        return column.surface[lane] == kNoSurface ? 0 : static_cast<float>(frame->camera.depth(column.nearness[lane]));
      });
      sink.write(row);
    }
  }
  return true;
}

void Renderer::takeCounters(Counters& counters) {
  state_->collectCounters();
  for (const auto& [name, count] : std::exchange(state_->counters, {})) counters[name] += count;
  const TextureCounts textures = std::exchange(state_->textures, {});
  counters["textures_decoded"] += textures.decoded;
  counters["textures_broken"] += textures.broken;
}

}  // namespace scancast
