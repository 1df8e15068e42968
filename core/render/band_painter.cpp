#include "core/render/band_painter.hpp"

#include <numeric>

#include "core/render/ghosts.hpp"
#include "core/shading/blocks.hpp"

namespace scancast {
namespace {

/// Rows below the picture hold anything, and must not sway the pixels above them.
void clearBelow(Band& band, int bottom) {
  const int first = std::max(bottom - band.top, 0);
  if (first >= kBandRows) return;
  for (Column& column : band.columns) std::fill(column.surface + first, column.surface + kBandRows, kNoSurface);
  for (Column& level : band.fragments) std::fill(level.surface + first, level.surface + kBandRows, kNoSurface);
}

}  // namespace

void BandPainter::acquireShared(const Frame& frame) {
  if (std::exchange(serial_, frame.serial) != frame.serial) {
    frame_ = &frame;
    shader_.begin(frame.look);
    reflector_.begin(frame.look, frame.request.view, frame.camera);
    if (frame.plan.occlusion) occlusion_.begin(frame.occlusionSweep);
  }
  shader_.surroundings = frame.light.surroundings();
  shader_.surroundings.reflector = &reflector_;
}

void BandPainter::releaseShared() {
  reflector_.releaseTextures(true);
  shader_.releaseTextures(true);
}

void BandPainter::begin(const Frame& frame, const Rect& range, Engine& engine) {
  engine_ = &engine;
  range_ = range;
  const Style style = frame.look.style;
  const int grid = frame.plan.grid, margin = hasOutlines(style) ? kBandRows : 0;
  outlinesSelection_ = !frame.request.selected.empty();
  hasEyeDome_ = frame.look.clouds.hasScans() && style != Style::Unlit && style != Style::XRay;
  drawsAhead_ = hasEyeDome_ && !frame.plan.antialiased() && !hasOutlines(style);
  const Rect picture{0, 0, frame.camera.width(), frame.camera.height()};
  const Rect around = picture.intersection(
      {range.left - kBandRows, range.top - kBandRows, range.right + kBandRows, range.bottom + kBandRows});
  const Rect drawn =
      drawsAhead_ ? around : picture.intersection({range.left - margin, range.top, range.right, range.bottom});
  left_ = drawn.left;
  width_ = drawn.width();
  const Rect samples{left_ * grid, std::max(drawn.top * grid - margin, 0), drawn.right * grid, drawn.bottom * grid};
  if (frame.plan.shadows == Plan::Shadows::Polygons) shadowPolygons_.begin(frame.sweep, frame.shadowCasters());
  engine.begin(frame.sweep, samples);
  if (frame.plan.ghosts) {
    ghostSweep_.begin(frame.ghostSweep,
                      {samples.left, drawsAhead_ ? range.top : samples.top, samples.right, samples.bottom});
  }
  beginLookingAhead(around);
  if (!hasOutlines(style)) return;
  outlines_.begin(left_, width_, grid);
  outlines_.startBand(range.top);
  if (samples.top < range.top * grid) drawSamples(samples.top);
}

void BandPainter::beginLookingAhead(const Rect& around) {
  if (outlinesSelection_) {
    const Sweep& sweep = frame_->selectionSweep();
    const Rect cover = sweep.camera.cover(sweep.scene->bounds());
    const auto roundDown = [](int edge) { return edge / kBandRows * kBandRows; };
    selectionSweep_.begin(sweep, cover.empty() ? cover
                                               : around.intersection({roundDown(cover.left), roundDown(cover.top),
                                                                      cover.right, cover.bottom}));
    selectionOutline_.begin(around.left, around.width(), frame_->camera.height());
  }
  if (hasEyeDome_) {
    if (!drawsAhead_) eyeDomeSweep_.begin(frame_->eyeDomeSweep, around);
    eyeDome_.begin(frame_->look, frame_->camera, around.left, around.width());
  }
  lookAhead(range_.top - kBandRows);
  lookAhead(range_.top);
}

void BandPainter::lookAhead(int top) {
  if (outlinesSelection_) selectionOutline_.add(selectionSweep_.draw(top), top);
  if (drawsAhead_) {
    std::swap(bands_[0], bands_[1]);
    const bool inPicture = top >= 0 && top < frame_->camera.height();
    if (inPicture) {
      bands_[1].reset(left_, top, width_);
      engine_->draw(bands_[1]);
    }
    eyeDome_.add(inPicture ? &bands_[1] : nullptr);
  } else if (hasEyeDome_) {
    eyeDome_.add(eyeDomeSweep_.draw(top));
  }
}

void BandPainter::drawSamples(int top) {
  const int grid = frame_->plan.grid, bottom = frame_->sweep.camera.height();
  if (grid == 3) std::swap(bands_[0], bands_[1]);
  Band& band = bands_[0];
  if (!drawsAhead_) {
    band.reset(left_ * grid, top, width_ * grid);
    if (top < bottom) engine_->draw(band);
  }
  if (const Band* whole = frame_->plan.ghosts ? ghostSweep_.draw(top) : nullptr) addGhosts(*whole, band);
  clearBelow(band, bottom);
  if (nearnessStep_ > 0) noteNearness(band);
  if (!frame_->request.streamed) hits_ += countHits(band) * (frame_->plan.aBuffer ? 16 : 1);
  if (hasOutlines(frame_->look.style)) outlines_.add(shader_, band);
  if (frame_->plan.shadows == Plan::Shadows::Polygons) shadowPolygons_.mark(band);
}

void BandPainter::noteNearness(const Band& band) {
  const int grid = frame_->plan.grid, side = nearnessStep_ * grid, cells = (range_.width() * grid + side - 1) / side;
  const int first = range_.left * grid - band.left, end = range_.right * grid - band.left;
  const int above = band.top % (kBandRows * grid),
            lanes = std::min(kBandRows, frame_->sweep.camera.height() - band.top);
  nearness_.resize(static_cast<size_t>(cells) * (kBandRows / nearnessStep_));
  if (above == 0) std::ranges::fill(nearness_, 0);
  for (int cell = 0; cell < cells; ++cell) {
    std::array<float, kBandRows> nearest{};
    // Every other pixel's column is enough to find a thin post.
    for (int x = first + cell * side; x < std::min(first + (cell + 1) * side, end); x += 2 * grid) {
      for (int lane = 0; lane < kBandRows; ++lane)
        nearest[lane] = std::max(nearest[lane], band.columns[x].nearness[lane]);
    }
    for (int row = above / side, lane = 0; lane < lanes; ++row) {
      float& sample = nearness_[row * cells + cell];
      const int below = std::min((row + 1) * side - above, lanes);
      sample = std::max(sample, std::reduce(&nearest[lane], nearest.data() + below, 0.0F,
                                            [](float a, float b) { return std::max(a, b); }));
      lane = below;
    }
  }
}

void BandPainter::appendNearness(const Rows& rows, std::vector<float>& values) const {
  const int step = nearnessStep_, cells = (range_.width() + step - 1) / step;
  for (int row = 0; row * step < rows.count; ++row) {
    const float* first = &nearness_[row * cells];
    values.insert(values.end(), first, first + (rows.width + step - 1) / step);
  }
}

void BandPainter::drawAntialiased(int top) {
  const Plan& plan = frame_->plan;
  antialiaser_.begin(shader_, left_, top, width_, plan.grid);
  for (int index = 0; index < plan.grid; ++index) {
    drawSamples(top * plan.grid + index * kBandRows);
    if (plan.aBuffer) {
      antialiaser_.addCoverage(bands_[0]);
    } else {
      antialiaser_.addSupersamples(bands_[0], bands_[1]);
    }
  }
}

bool BandPainter::paintAsPatches(const PixelBlock& block, uint32_t* pixels, size_t stride) {
  if (frame_->plan.antialiased()) {
    const std::optional<SurfaceId> only = antialiaser_.onlySurface(block);
    return only && shader_.paintEvenBlock(block, *only, pixels, stride);
  }
  const Band& band = bands_[0];
  const auto fragments = std::span(band.firstFragments).subspan(block.left - band.left, block.width);
  if (block.width < kBlockColumns || (band.hasFragments() && std::ranges::any_of(fragments, std::identity())))
    return false;
  return shader_.paintPatches(block, &band.columns[block.left - band.left], pixels, stride);
}

void BandPainter::paintBlock(const PixelBlock& block, uint32_t* pixels, size_t stride) {
  const bool antialiased = frame_->plan.antialiased(), outlined = hasOutlines(frame_->look.style);
  const bool selected = outlinesSelection_ && selectionOutline_.touches(block);
  if (!outlined && !selected && !cutLines_.touches(block) && paintAsPatches(block, pixels, stride)) return;
  if (antialiased) {
    antialiaser_.shadeBlock(block, colours_);
  } else {
    shadeBlock(shader_, bands_[0], block, colours_);
  }
  if (hasEyeDome_) eyeDome_.draw(block, colours_);
  if (outlined) outlines_.draw(frame_->look, block, colours_);
  if (cutLines_.touches(block)) cutLines_.draw(frame_->look, block, colours_);
  if (selected) selectionOutline_.draw(block, colours_);
  encodeBlock(colours_, pixels, stride);
}

Rows BandPainter::paint(int top) {
  const Look& look = frame_->look;

  if (frame_->plan.occlusion) {
    shader_.surroundings.occlusion = occlusion_.cover(look.space.y(top), look.space.y(top + kBandRows));
  }
  lookAhead(top + kBandRows);
  if (hasOutlines(look.style)) outlines_.startBand(top);
  cutLines_.begin(frame_->cut(), {range_.left, top, range_.right, top + kBandRows},
                  CutLines::radius(frame_->camera.height()));
  if (frame_->plan.antialiased()) {
    drawAntialiased(top);
  } else {
    drawSamples(top);
  }

  // An odd number of cache lines from row to row spreads a block's rows over the cache.
  const size_t stride = ((range_.width() + kBlockColumns - 1) / kBlockColumns | 1) * kBlockColumns;
  pixels_.resize(stride * kBandRows + kBlockColumns);
  uint32_t* pixels = pixels_.data() + (-reinterpret_cast<uintptr_t>(pixels_.data()) & 63) / sizeof(uint32_t);
  for (int left = range_.left; left < range_.right; left += kBlockColumns) {
    const PixelBlock block{left, top, std::min(kBlockColumns, range_.right - left)};
    paintBlock(block, pixels + (left - range_.left), stride);
  }
  shader_.releaseTextures(false);
  reflector_.releaseTextures(false);
  return {reinterpret_cast<const uint8_t*>(pixels), sizeof(uint32_t) * stride, range_.width(), kBandRows};
}

void BandPainter::takeCounters(Counters& counters) {
  counters["geometry_samples"] += std::exchange(hits_, 0);
  counters["shading_calls"] += shader_.takeShadingCalls();
  counters["faces_shaded"] += shader_.faces().takeSetUpCount();
}

}  // namespace scancast
