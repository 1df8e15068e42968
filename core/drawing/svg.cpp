#include "core/drawing/svg.hpp"

#include <fmt/format.h>

#include <string>

namespace scancast {
namespace {

struct Pen {
  const char* layer;
  double width;
  double opacityOnFaces = 1;
};

/// By `LineKind`.
constexpr Pen kLinePens[] = {{"creases", 0.5}, {"outlines", 0.8, 0.3}, {"cut", 1.3}};
constexpr Pen kHatchingPen{"hatching", 0.3};

/// Black, or white on a dark background.
uint32_t inkOn(uint32_t background) {
  return glm::dot(linearColor(background), vec3(0.2126F, 0.7152F, 0.0722F)) < 0.18F ? 0xFFFFFF : 0;
}

class SvgWriter {
 public:
  SvgWriter(const ByteSink& sink, const std::atomic<bool>* cancelled) : sink_(sink), cancelled_(cancelled) {}

  bool write(const Sheet& sheet) {
    onFaces_ = !sheet.fills.colors.empty();
    ink_ = onFaces_ ? 0 : inkOn(sheet.background);
    put("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
        "stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
        "<rect id=\"paper\" width=\"{0}\" height=\"{1}\" fill=\"#{2:06x}\"/>\n",
        sheet.width, sheet.height, sheet.background);
    putFills(sheet.fills);
    putLayer(kHatchingPen, sheet.hatching, [this](const Segment& line) {
      put("<line x1=\"{}\" y1=\"{}\" x2=\"{}\" y2=\"{}\"/>\n", rounded(line.from.x), rounded(line.from.y),
          rounded(line.to.x), rounded(line.to.y));
    });
    for (size_t kind = 0; kind < sheet.lines.size(); ++kind) {
      putLayer(kLinePens[kind], sheet.lines[kind], [this](const Polyline& line) {
        put("<polyline points=\"");
        putPoints(line.points);
        put("\"/>\n");
      });
    }
    if (sheet.pointsLeftOut) {
      put("<text id=\"notice\" x=\"8\" y=\"{}\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#{:06x}\">"
          "A drawing leaves out the points of a scan.</text>\n",
          sheet.height - 8, inkOn(sheet.background));
    }
    put("</svg>\n");
    flush();
    return !stopped_;
  }

 private:
  static constexpr size_t kChunkBytes = 65536;

  static double rounded(double value) { return std::round(value * 100) / 100 + 0.0; }  // Adding 0 turns -0 into 0.

  template <class... Values>
  void put(fmt::format_string<Values...> format, Values&&... values) {
    if (stopped_) return;
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
    if (text_.size() >= kChunkBytes) flush();
  }

  void flush() {
    stopped_ = stopped_ || (cancelled_ && *cancelled_);
    if (!stopped_ && !text_.empty()) sink_(text_);
    text_.clear();
  }

  void putPoints(std::span<const dvec2> points) {
    for (const dvec2& point : points)
      put("{}{},{}", &point == points.data() ? "" : " ", rounded(point.x), rounded(point.y));
  }

  template <class Lines, class PutLine>
  void putLayer(const Pen& pen, const Lines& lines, PutLine putLine) {
    if (lines.empty()) return;
    put("<g id=\"{}\" fill=\"none\" stroke=\"#{:06x}\" stroke-width=\"{}\" stroke-opacity=\"{}\">\n", pen.layer, ink_,
        pen.width, onFaces_ ? pen.opacityOnFaces : 1);
    for (const auto& line : lines) putLine(line);
    put("</g>\n");
  }

  /// A face is also stroked in its colour, or anti-aliasing would let the paper shine through between neighbours.
  void putFills(const Fills& fills) {
    if (fills.colors.empty()) return;
    put("<g id=\"faces\" stroke-width=\"0.7\">\n");
    for (size_t index = 0; index < fills.colors.size(); ++index) {
      put("<polygon fill=\"#{0:06x}\" stroke=\"#{0:06x}\" points=\"", fills.colors[index]);
      putPoints(fills.polygons.points(fills.polygons[index]));
      put("\"/>\n");
    }
    put("</g>\n");
  }

  const ByteSink& sink_;
  const std::atomic<bool>* cancelled_;
  bool stopped_ = false, onFaces_ = false;
  uint32_t ink_ = 0;
  std::string text_;
};

}  // namespace

bool writeSvg(const Sheet& sheet, const ByteSink& sink, const std::atomic<bool>* cancelled) {
  return SvgWriter(sink, cancelled).write(sheet);
}

}  // namespace scancast
