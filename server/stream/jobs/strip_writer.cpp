#include "server/stream/jobs/strip_writer.hpp"

#include "core/visibility/band.hpp"
#include "server/pool/row_buffer.hpp"

namespace scancast {

void StripWriter::begin(Output& output, size_t outputIndex, const Rect& area) {
  output_ = &output;
  outputIndex_ = outputIndex;
  strip_ = {area.left, area.top, area.right, area.top};
  row_ = area.top;
  strips_.clear();
}

void StripWriter::write(const Rows& rows) {
  for (int done = 0; done < rows.count;) {
    if (row_ == strip_.bottom) beginStrip();
    const Rows some{rows.pixels + done * rows.stride, rows.stride, rows.width,
                    std::min(rows.count - done, strip_.bottom - row_)};
    if (output_->damage.empty()) {
      if (!output_->hashes.empty()) hashRows(some, strip_.left, row_, output_->hashes);
      encoder_.write(some);
    } else {
      RowBuffer(pixels_).write(some);
    }
    done += some.count;
    row_ += some.count;
    if (row_ == strip_.bottom) endStrip();
  }
}

void StripWriter::take(std::vector<Strip>& strips) {
  std::move(strips_.begin(), strips_.end(), std::back_inserter(strips));
  strips_.clear();
}

void StripWriter::beginStrip() {
  const Format& format = output_->format;
  strip_.top = row_;
  pixels_.clear();
  jpeg_.clear();
  if (output_->damage.empty()) {
    strip_.bottom = stripBottom(format, row_, output_->alone);
    encoder_.begin(strip_.width(), strip_.height(), format.quality, jpeg_);
  } else {
    strip_.bottom = std::min(row_ + kTileSide, format.height);
  }
}

void StripWriter::endStrip() {
  if (!output_->damage.empty()) return encodeChangedTiles();
  keep(strip_);
  strips_.back().last = strip_.bottom == output_->format.height;
}

void StripWriter::encodeChangedTiles() {
  const size_t stride = size_t{4} * strip_.width();
  const auto rowsAt = [&](int left, int width, int first, int count) {
    return Rows{&pixels_[first * stride + size_t{4} * (left - strip_.left)], stride, width, count};
  };
  const auto changed = [&](int x) {
    if (!output_->damage.at(x, strip_.top)) return false;
    const uint32_t before = output_->hashes.at(x, strip_.top);
    hashRows(rowsAt(x, std::min(kTileSide, strip_.right - x), 0, strip_.height()), x, strip_.top, output_->hashes);
    return output_->hashes.at(x, strip_.top) != before;
  };
  std::vector<Rect> runs;
  addRuns(strip_, changed, runs);
  for (const Rect& run : runs) {
    encoder_.begin(run.width(), run.height(), output_->format.quality, jpeg_);
    for (int row = 0; row < run.height(); row += kBandRows) {
      encoder_.write(rowsAt(run.left, run.width(), row, std::min(kBandRows, run.height() - row)));
    }
    keep(run);
  }
}

// The copy has no spare capacity to hold while it waits in a queue.
void StripWriter::keep(const Rect& rect) {
  strips_.push_back({outputIndex_, rect, Bytes(jpeg_)});
  jpeg_.clear();
}

}  // namespace scancast
