#include "core/drawing/lines.hpp"

namespace scancast {
namespace {

/// A long edge is judged in parts of this length.
constexpr double kLongestPart = 4;
/// A line that is shorter than this would be a speck.
constexpr double kShortestLine = 0.25;

/// A visible edge with its two sides, in an order that edges of like direction share.
struct SidedEdge {
  Side near, far;
  dvec2 aside;  ///< The unit vector towards the near side.
};

class Tracer {
 public:
  Tracer(const Visibility& visibility, LineKind lightest, Budget& steps)
      : visibility_(visibility), lightest_(lightest), steps_(steps) {}

  void traceEdge(const VisibleEdge& edge) {
    SidedEdge sided{side(edge.left), side(edge.right), glm::normalize(dvec2(-edge.line.dy(), edge.line.dx()))};
    // The order flips about a direction that is rare in drawings.
    if (glm::dot(sided.aside, dvec2(0.82, 0.57)) < 0) sided = {sided.far, sided.near, -sided.aside};
    traceParts({edge.from, edge.to}, [&](const dvec2& point) { return judge(sided, point); });
  }

  void traceSheet(const Segment& sheet) {
    traceParts(sheet, [&](const dvec2& point) -> std::optional<LineKind> {
      if (isCap(visibility_.exposed.nearestAt(point))) return {};
      return LineKind::Cut;
    });
  }

  Lines join() {
    Lines lines;
    for (size_t kind = 0; kind < lines.size(); ++kind) {
      steps_.spend(100 * segments_[kind].size());
      lines[kind] = joinSegments(segments_[kind], kCrackWidth, Joining::Straightest);
      std::erase_if(lines[kind], [](const Polyline& line) { return line.length() < kShortestLine; });
      for (Polyline& line : lines[kind]) straighten(line, kCrackWidth / 5);
    }
    return lines;
  }

 private:
  Side side(uint32_t facet) const { return facet == kNoFacet ? Side() : visibility_.facets[facet]; }

  /// Real models have hairline cracks and doubled faces, so an edge often comes with others a hair away. A line is due
  /// only if the surfaces on the two sides of the whole bundle call for one, and then the first edge draws it.
  std::optional<LineKind> judge(const SidedEdge& edge, const dvec2& point) const {
    const auto probe = [&](double distance) { return visibility_.exposed.nearestAt(point + edge.aside * distance); };
    const auto between = [&](const Side& a, const Side& b) { return lineBetween(visibility_.sweep, a, b, point); };
    const std::optional<LineKind> own = between(edge.near, edge.far);
    if (own < lightest_) return {};
    const Side before = probe(kCrackWidth);
    const std::optional<LineKind> due = between(before, probe(-kCrackWidth));
    if (own == LineKind::Cut || due == LineKind::Cut) {
      return own == due && isCap(before) == isCap(edge.near) ? own : std::nullopt;
    }
    // If what lies before is a sliver too, the bundle has no clear first edge. Two lines are better than none.
    if (due && parted(before, edge.near, point) && !between(probe(2 * kCrackWidth), before)) return {};
    return due;
  }

  /// Whether some edge between two surfaces is sure to be a line. Within one part, many gentle folds may add up.
  bool parted(const Side& a, const Side& b, const dvec2& point) const {
    const std::optional<LineKind> kind = lineBetween(visibility_.sweep, a, b, point);
    if (!a || !b || kind != LineKind::Crease) return kind.has_value();
    const Face one = visibility_.sweep.scene->face(a->surface), other = visibility_.sweep.scene->face(b->surface);
    return one.instance != other.instance || one.object() != other.object();
  }

  template <class Judge>
  void traceParts(const Segment& whole, Judge judgePart) {
    const int parts = ceiling(glm::distance(whole.from, whole.to) / kLongestPart);
    const auto at = [&](double part) { return glm::mix(whole.from, whole.to, part / parts); };
    const dvec2 size(visibility_.sweep.camera.width(), visibility_.sweep.camera.height());
    std::optional<LineKind> last;
    for (int part = 0; part < parts; ++part) {
      steps_.spend(30);
      const dvec2 middle = at(part + 0.5);
      // Faces are cut off one unit outside the picture, and those edges are not the model's.
      const bool onBorder = glm::clamp(middle, dvec2(-0.9), size + 0.9) != middle;
      const std::optional<LineKind> kind = onBorder ? std::nullopt : judgePart(middle);
      if (kind && *kind >= lightest_) {
        std::vector<Segment>& segments = segments_[static_cast<size_t>(*kind)];
        if (kind != last) segments.push_back({at(part), {}});
        segments.back().to = at(part + 1);
      }
      last = kind;
    }
  }

  const Visibility& visibility_;
  LineKind lightest_;
  Budget& steps_;
  std::array<std::vector<Segment>, 3> segments_;
};

}  // namespace

Lines traceLines(const Visibility& visibility, std::span<const Segment> sheets, LineKind lightest, Budget& steps) {
  Tracer tracer(visibility, lightest, steps);
  for (const VisibleEdge& edge : visibility.visible.edges) tracer.traceEdge(edge);
  for (const Segment& sheet : sheets) tracer.traceSheet(sheet);
  return tracer.join();
}

}  // namespace scancast
