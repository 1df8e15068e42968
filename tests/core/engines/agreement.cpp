#include "tests/core/engines/agreement.hpp"

#include <algorithm>

#include <cmath>

namespace scancast {
namespace {

/// Ray casting by brute force, with no code of the engines.
class Oracle {
 public:
  explicit Oracle(const Sweep& sweep) : sweep_(sweep) {
    Polygon polygon;
    forEachFace(*sweep.scene, [&](SurfaceId surface, const Face& face) {
      const Material& material = *face.instance->material;
      if (!material.opaque() && sweep.transparency != Transparency::None) return;
      face.worldPolygon(polygon);
      Target target{surface, face.worldPlane(), material.twoSided || sweep.backFaces};
      const dvec3 size = glm::abs(dvec3(target.plane));
      target.axis = size.x > std::max(size.y, size.z) ? 0 : size.y > size.z ? 1 : 2;
      target.rings.ends = polygon.ends;
      for (const dvec3& point : polygon.points) target.rings.points.push_back(target.flatten(point));
      targets_.push_back(std::move(target));
    });
  }

  bool allows(const Sample& sample, int column, int row) const {
    const Camera& camera = sweep_.camera;
    const double depth = camera.depth(sample.nearness), slack = 10 * tolerance(depth);
    const Ray central = camera.ray(column + 0.5, row + 0.5);
    // The rays round the central one lie in directions that no edge of a lattice takes.
    for (int index = 0; index < 8; ++index) {
      const dvec2 shift = dvec2(std::cos(index * 2.4), std::sin(index * 2.4)) * (index ? 0.02 : 0.0);
      const Crossing crossing = cast(camera.ray(column + 0.5 + shift.x, row + 0.5 + shift.y));
      if (sample.surface == kNoSurface) {
        if (!crossing.target) return sample.nearness == 0;
      } else if (crossing.target && crossing.target->surface == sample.surface) {
        const double expected = crossing.target->depthAlong(central);
        if (std::abs(depth - expected) <= slack + std::abs(crossing.depth - expected)) return true;
      } else if (depth <= crossing.depth + slack && touches(central, depth, sample.surface, crossing.target)) {
        return true;
      }
    }
    return false;
  }

  /// Whether a sample's centre is within a thousandth of a sample of an edge of what shows.
  bool onAnEdge(int column, int row) const {
    const auto shown = [&](double x, double y) {
      return cast(sweep_.camera.ray(column + 0.5 + x, row + 0.5 + y)).target;
    };
    return shown(9e-4, 2e-4) != shown(-9e-4, -2e-4) || shown(2e-4, -9e-4) != shown(-2e-4, 9e-4);
  }

 private:
  struct Target {
    SurfaceId surface;
    dvec4 plane;
    bool twoSided;
    int axis = 0;
    Rings<dvec2> rings;

    double depthAlong(const Ray& ray) const {
      return -planeSide(plane, ray.origin) / glm::dot(dvec3(plane), ray.direction);
    }
    dvec2 flatten(const dvec3& point) const { return {point[(axis + 1) % 3], point[(axis + 2) % 3]}; }
    bool reaches(const dvec2& point, double reach) const {
      for (size_t index = 0; index < rings.ends.size(); ++index) {
        dvec2 from = rings.ring(index).back();
        for (const dvec2& to : rings.ring(index)) {
          const double share = glm::dot(point - from, to - from) / glm::dot(to - from, to - from);
          if (glm::distance(point, glm::mix(from, to, std::clamp(share, 0.0, 1.0))) <= reach) return true;
          from = to;
        }
      }
      return contains(rings, point);
    }
  };
  struct Crossing {
    const Target* target = nullptr;
    double depth = INFINITY;
  };

  double tolerance(double depth) const { return 4e-5 * (sweep_.camera.orthographic() ? 2 : depth); }

  /// The depth at which a ray hits a face, if that is less than `limit`.
  std::optional<double> hit(const Ray& ray, const Target& target, double limit) const {
    const double slope = glm::dot(dvec3(target.plane), ray.direction);
    const double depth = target.depthAlong(ray);
    if (!(depth >= sweep_.camera.nearDepth() && depth < limit) || (slope > 0 && !target.twoSided)) return {};
    const dvec3 point = ray.origin + ray.direction * depth;
    if (sweep_.section && planeSide(*sweep_.section, point) > 0) return {};
    return contains(target.rings, target.flatten(point)) ? std::optional(depth) : std::nullopt;
  }

  /// Targets come by rising id, so one in the same plane as the nearest so far takes its place.
  Crossing cast(const Ray& ray) const {
    Crossing nearest;
    for (const Target& target : targets_) {
      const double limit = nearest.depth + tolerance(nearest.depth) / 4;
      if (const auto depth = hit(ray, target, limit)) nearest = {&target, *depth};
    }
    return nearest;
  }

  /// Whether a ray touches a face at a depth, as it does where faces meet or if it runs along the face. Either may show
  /// there, unless the face is parallel to its rival.
  bool touches(const Ray& ray, double depth, SurfaceId surface, const Target* rival) const {
    const auto target = std::ranges::find(targets_, surface, &Target::surface);
    if (target == targets_.end()) return false;
    if (rival && std::abs(glm::dot(dvec3(target->plane), dvec3(rival->plane))) > 1 - 1e-8) return false;
    const dvec3 point = ray.origin + ray.direction * depth;
    if (sweep_.section && planeSide(*sweep_.section, point) > 0) return false;
    const double slope = glm::dot(dvec3(target->plane), ray.direction), reach = tolerance(depth);
    if (std::abs(planeSide(target->plane, point)) > reach || (slope > 1e-4 && !target->twoSided)) return false;
    return target->reaches(target->flatten(point), reach);
  }

  const Sweep& sweep_;
  std::vector<Target> targets_;
};

}  // namespace

std::vector<Sample> drawRange(Engine& engine, const Sweep& sweep, const Rect& range) {
  std::vector<Sample> samples;
  Band band;
  engine.begin(sweep, range);
  for (int top = range.top; top < range.bottom; top += kBandRows) {
    band.reset(range.left, top, range.width());
    engine.draw(band);
    for (int lane = 0; lane < std::min(kBandRows, range.bottom - top); ++lane) {
      for (int x = 0; x < band.width(); ++x) {
        const uint32_t level = band.firstFragments[x];
        samples.push_back({band.columns[x].nearness[lane], band.columns[x].surface[lane],
                           level ? band.fragments[level].surface[lane] : kNoSurface});
      }
    }
  }
  return samples;
}

std::vector<Sample> drawPicture(Engine& engine, const Sweep& sweep) {
  return drawRange(engine, sweep, {0, 0, sweep.camera.width(), sweep.camera.height()});
}

testing::AssertionResult agreesWithRays(const std::vector<Sample>& picture, const Sweep& sweep, bool seamsMayCrack) {
  const Oracle oracle(sweep);
  const int width = sweep.camera.width();
  std::vector<int> wrong;
  for (int index = 0; index < std::ssize(picture); ++index) {
    const int column = index % width, row = index / width;
    if (!oracle.allows(picture[index], column, row) && !(seamsMayCrack && oracle.onAnEdge(column, row))) {
      wrong.push_back(index);
    }
  }
  if (wrong.empty()) return testing::AssertionSuccess();
  const Sample& first = picture[wrong[0]];
  return testing::AssertionFailure() << wrong.size() << " samples are wrong; (" << wrong[0] % width << ", "
                                     << wrong[0] / width << ") shows surface " << first.surface << " at depth "
                                     << sweep.camera.depth(first.nearness);
}

Counters countsOfRightPicture(EngineKind kind, const Sweep& sweep) {
  const std::unique_ptr<Engine> engine = makeEngine(kind);
  EXPECT_TRUE(agreesWithRays(drawPicture(*engine, sweep), sweep));
  Counters counters;
  engine->takeCounters(counters);
  return counters;
}

testing::AssertionResult rangesAgree(Engine& engine, const std::vector<Sample>& picture, const Sweep& sweep) {
  const int width = sweep.camera.width();
  for (int top = kBandRows; top < sweep.camera.height(); top += kBandRows) {
    const int margin = top % 32 ? 16 : 0;
    const Rect range{margin, top, width - margin, sweep.camera.height()};
    const std::vector<Sample> part = drawRange(engine, sweep, range);
    for (int index = 0; index < std::ssize(part); ++index) {
      const int column = range.left + index % range.width(), row = top + index / range.width();
      if (part[index] == picture[row * width + column]) continue;
      return testing::AssertionFailure() << "a range from row " << top << " differs at (" << column << ", " << row
                                         << ")";
    }
  }
  return testing::AssertionSuccess();
}

}  // namespace scancast
