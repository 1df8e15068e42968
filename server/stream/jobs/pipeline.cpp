#include "server/stream/jobs/pipeline.hpp"

#include <cstring>

#include "core/visibility/band.hpp"

namespace scancast {

void Pipeline::Window::write(const Rows& rows) {
  for (int row = 0; row < rows.count; ++row, next_ += stride_) {
    std::memcpy(next_, rows.pixels + row * rows.stride, size_t{4} * rows.width);
  }
}

Pipeline::Pipeline(const View& view, std::vector<Output>& outputs, size_t rowsAtOnce)
    : stride_(size_t{4} * view.width),
      needed_(view.width, view.height),
      waiting_(rowsAtOnce),
      writers_(outputs.size()) {
  const Rect whole = needed_.area();
  for (size_t index = 0; index < outputs.size(); ++index) {
    const Format& format = outputs[index].format;
    RowSink* sink = &writers_[index];
    writers_[index].begin(outputs[index], index, {0, 0, format.width, format.height});
    if (format.width != view.width || format.height != view.height) {
      sink = &resamplers_.emplace_back(view.width, view.height, format.width, format.height, *sink);
    }
    sinks_.push_back(sink);
    if (outputs[index].damage.empty()) markTiles(needed_, whole);
    const Rect inner = letterbox(view.width, view.height, format);
    for (const Rect& run : markedRuns(outputs[index].damage)) markTiles(needed_, resampledRect(run, inner, whole));
  }
}

std::vector<Rect> Pipeline::runsIn(const Rect& row) const {
  std::vector<Rect> runs;
  const auto needed = [&](int x) { return needed_.at(x, row.top) != 0; };
  addRuns(row, needed, runs);
  return runs;
}

Pipeline::Window Pipeline::windowOf(const Rect& run) {
  return {pixelsOf(run), stride_};
}

// What was not drawn holds older rows, which reach only tiles that are not sent.
void Pipeline::passOn(const Rect& row, std::vector<Strip>& strips) {
  const uint8_t* pixels = pixelsOf(row);
  for (int done = 0; done < row.height(); done += kBandRows) {
    const Rows rows{pixels + done * stride_, stride_, row.width(), std::min(kBandRows, row.height() - done)};
    for (RowSink* sink : sinks_) sink->write(rows);
  }
  for (StripWriter& writer : writers_) writer.take(strips);
}

uint8_t* Pipeline::pixelsOf(const Rect& rect) {
  std::vector<uint8_t>& pixels = waiting_[rect.top / kTileSide % waiting_.size()];
  pixels.resize(stride_ * kTileSide);
  return &pixels[size_t{4} * rect.left];
}

}  // namespace scancast
