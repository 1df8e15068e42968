#include "core/scene/queries/storeys.hpp"

#include <algorithm>
#include <cmath>

#include "core/geometry/compass.hpp"
#include "core/scene/queries/floors.hpp"

namespace scancast {
namespace {

// In metres.
constexpr double kEyeHeight = 1.6, kLevelTolerance = 0.15, kLeastStoreyHeight = 1.9, kMostRoomHeight = 30;
constexpr size_t kMostSpotsTried = 150, kMostDoorsTried = 400, kMostStoreys = 500;

struct BuildingLayout {
  std::vector<Storey> storeys;
  std::optional<Pose> start;
  double eyeHeight = 0;
};

Pose poseAt(const FloorProbe& probe, const dvec3& floor, const Outlook& outlook) {
  const dvec3 eye = floor + probe.up() * (kEyeHeight * probe.metre());
  return {eye, eye + outlook.heading * outlook.reach, probe.up()};
}

/// From low to high along a unit direction.
dvec2 spanAlong(const Box& box, const dvec3& direction) {
  const double middle = glm::dot(box.centre(), direction), half = glm::dot(box.size(), glm::abs(direction)) / 2;
  return {middle - half, middle + half};
}

class LayoutFinder {
 public:
  explicit LayoutFinder(const Model& model)
      : model_(model), group_(*model.scene->layers()[0].group), probe_(model), metre_(probe_.metre()) {}

  BuildingLayout run() {
    BuildingLayout layout{.storeys = storeysInFile(), .eyeHeight = kEyeHeight * metre_};
    if (layout.storeys.empty() && group_.bounds().diagonal() < 3 * metre_) return layout;
    spots_ = probe_.findSpots();
    std::ranges::stable_sort(spots_, {}, [this](const FloorSpot& spot) { return probe_.heightOf(spot.point); });
    if (layout.storeys.empty()) layout.storeys = storeysOfFloors();
    complete(layout.storeys);
    layout.start = besideEntrance();
    if (!layout.start) layout.start = onMainFloor(layout.storeys);
    return layout;
  }

 private:
  static bool isCovered(const FloorSpot& spot) { return spot.headroom <= kMostRoomHeight; }

  std::vector<Storey> storeysInFile() const {
    const ObjectCatalog& catalog = model_.objects;
    std::vector<Box> boxes(catalog.containerCount());
    for (ObjectNumber number = 0; number < catalog.size() && !boxes.empty(); ++number) {
      if (const uint32_t holder = catalog[number].container; holder != kNoIndex)
        boxes[holder].add(group_.boundsOf(number));
    }
    std::vector<Storey> storeys;
    for (auto index = static_cast<uint32_t>(boxes.size()); index-- > 0;) {
      const ContainerInfo container = catalog.container(index);
      Box& box = boxes[index];
      box.add(container.bounds);
      if (container.parent != kNoIndex) boxes[container.parent].add(box);
      if (container.kind != ContainerData::Kind::Storey || box.empty() || storeys.size() == kMostStoreys) continue;
      storeys.push_back({std::string(container.name),
                         container.elevation.value_or(spanAlong(box, probe_.up()).x),
                         0,
                         box,
                         {},
                         index});
    }
    return storeys;
  }

  std::vector<FloorSpot> spotsBetween(double low, double high, bool covered) const {
    std::vector<FloorSpot> found;
    const auto height = [this](const FloorSpot& spot) { return probe_.heightOf(spot.point); };
    std::copy_if(std::ranges::lower_bound(spots_, low, {}, height), std::ranges::upper_bound(spots_, high, {}, height),
                 std::back_inserter(found), [&](const FloorSpot& spot) { return isCovered(spot) == covered; });
    return found;
  }

  /// Takes the levels with the most floor under a ceiling. Table tops and landings are too close to one of them.
  std::vector<Storey> storeysOfFloors() const {
    const auto around = [this](double level) {
      return spotsBetween(level - kLevelTolerance * metre_, level + kLevelTolerance * metre_, true);
    };
    std::vector<std::pair<size_t, double>> levels;
    for (const FloorSpot& spot : spots_) {
      const double level = probe_.heightOf(spot.point);
      if (!isCovered(spot) || (!levels.empty() && level - levels.back().second < 0.02 * metre_)) continue;
      levels.emplace_back(around(level).size(), level);
    }
    std::ranges::sort(levels, std::greater());
    std::vector<Storey> storeys;
    for (const auto& [count, level] : levels) {
      if (count < std::max<size_t>(levels[0].first / 8, 12) || storeys.size() == kMostStoreys) break;
      const auto near = [this, height = level](const Storey& other) {
        return std::abs(other.elevation - height) < kLeastStoreyHeight * metre_;
      };
      if (std::ranges::any_of(storeys, near)) continue;
      std::vector<FloorSpot> floor = around(level);
      const double elevation = probe_.heightOf(floor[count / 2].point);
      if (isHungCeiling(floor, elevation)) continue;
      std::ranges::sort(floor, {}, &FloorSpot::headroom);
      const double headroom = floor[count / 2].headroom;
      // Without a unit, the hollows of a machine in millimetres could pass for halls.
      if (model_.unit || model_.startsInside || headroom < 6) storeys.push_back({"", elevation, headroom * metre_});
    }
    return storeys;
  }

  /// The top of a ceiling with room above it is too thin to walk on, and has a floor below.
  bool isHungCeiling(std::span<const FloorSpot> level, double elevation) const {
    const auto isThin = [](const FloorSpot& spot) { return spot.thickness > 0 && spot.thickness < 0.08; };
    return 2 * std::ranges::count_if(level, isThin) > std::ssize(level) &&
           !spotsBetween(elevation - 5 * metre_, elevation - kLeastStoreyHeight * metre_, true).empty();
  }

  void complete(std::vector<Storey>& storeys) const {
    std::ranges::stable_sort(storeys, {}, &Storey::elevation);
    for (Storey& storey : storeys) {
      const auto next = std::ranges::upper_bound(storeys, storey.elevation + metre_, {}, &Storey::elevation);
      if (storey.container == kNoIndex) storey.name = "Floor " + std::to_string(&storey - storeys.data() + 1);
      if (next != storeys.end()) {
        storey.height = next->elevation - storey.elevation;
      } else if (storey.container != kNoIndex) {
        storey.height = std::max(spanAlong(storey.bounds, probe_.up()).y - storey.elevation, 0.0);
      }
      if (storey.bounds.empty()) {
        const Box& focus = model_.scene->environment().focus;
        for (int corner = 0; corner < 8; ++corner) {
          for (const double rise : {0.0, storey.height})
            storey.bounds.add(atHeight(focus.corner(corner), storey.elevation + rise));
        }
      }
      std::optional<Pose> start = mostOpen(spotsOn(storey, true));
      if (!start) start = mostOpen(spotsOn(storey, false));
      const dvec3 middle = atHeight(storey.bounds.centre(), storey.elevation);
      storey.start = start ? *start : poseAt(probe_, middle, probe_.outlookFrom(middle));
    }
  }

  dvec3 atHeight(const dvec3& point, double height) const {
    return point + probe_.up() * (height - probe_.heightOf(point));
  }

  std::vector<FloorSpot> spotsOn(const Storey& storey, bool covered) const {
    return spotsBetween(storey.elevation - 0.35 * metre_, storey.elevation + 0.35 * metre_, covered);
  }

  std::optional<Pose> mostOpen(std::span<const FloorSpot> spots) const {
    std::optional<Pose> best;
    double merit = 0;
    for (size_t index = 0; index < spots.size(); index += spots.size() / kMostSpotsTried + 1) {
      const Outlook outlook = probe_.outlookFrom(spots[index].point);
      if (!outlook.clear || outlook.openness <= merit) continue;
      merit = outlook.openness;
      best = poseAt(probe_, spots[index].point, outlook);
    }
    return best;
  }

  /// The lowest storey with a fair share of the floor, so not a pit or a footing. Without any, the open ground.
  std::optional<Pose> onMainFloor(const std::vector<Storey>& storeys) const {
    size_t most = 0;
    for (const Storey& storey : storeys) most = std::max(most, spotsOn(storey, true).size());
    for (const Storey& storey : storeys) {
      if (2 * spotsOn(storey, true).size() >= most) return storey.start;
    }
    // The lower half of the spots leaves out the roofs of a town.
    if (spots_.size() < 100 || !(model_.unit || model_.pointCount)) return std::nullopt;
    return mostOpen(std::span(spots_).first(spots_.size() / 2));
  }

  /// Of the doors with the open air on one side and a room on the other, the lowest, and of those the one with the
  /// best view inside.
  std::optional<Pose> besideEntrance() const {
    std::vector<Box> doors;
    for (ObjectNumber number = 0; model_.doors && number < model_.objects.size(); ++number) {
      if (const Box box = model_.doors->has(number) ? group_.boundsOf(number) : Box(); !box.empty())
        doors.push_back(box);
    }
    const auto sill = [this](const Box& door) { return spanAlong(door, probe_.up()).x; };
    std::ranges::stable_sort(doors, {}, sill);
    doors.resize(std::min(doors.size(), kMostDoorsTried));
    std::optional<Pose> best;
    double merit = 0, lowest = 0;
    for (const Box& door : doors) {
      if (best && sill(door) > lowest + metre_) break;
      const dvec3 middle = atHeight(door.centre(), sill(door) + 1.2 * metre_);
      const std::optional<dvec3> inward = wayIn(middle);
      if (!inward) continue;
      const std::optional<FloorSpot> spot = probe_.spotBelow(middle + *inward * metre_);
      if (!spot || !isCovered(*spot) || std::abs(probe_.heightOf(spot->point) - sill(door)) > 0.5 * metre_) continue;
      const Outlook outlook = probe_.outlookFrom(spot->point, *inward);
      if (!outlook.clear || outlook.openness <= merit) continue;
      if (!best) lowest = sill(door);
      merit = outlook.openness;
      best = poseAt(probe_, spot->point, outlook);
    }
    return best;
  }

  /// If many ways from a doorway lead to the open, the opposite of their mean.
  std::optional<dvec3> wayIn(const dvec3& doorway) const {
    constexpr int kWays = 32;
    dvec3 outward(0);
    for (int way = 0; way < kWays; ++way) {
      const dvec3 direction = compass(probe_.up(), 360.0 * way / kWays);
      if (probe_.freeWay(doorway, direction) > 40 * metre_) outward += direction;
    }
    return glm::length(outward) > 3 ? std::optional(-glm::normalize(outward)) : std::nullopt;
  }

  const Model& model_;
  const Group& group_;
  FloorProbe probe_;
  double metre_;
  std::vector<FloorSpot> spots_;  ///< From the lowest up.
};

const BuildingLayout& layoutOf(const Model& model) {
  return model.scene->derived().get<BuildingLayout>([&] { return LayoutFinder(model).run(); });
}

/// Tries places on a spiral that leads away from `from`, whose floor is at most `drop` below it.
std::optional<Pose> standNear(const FloorProbe& probe, const dvec3& from, double drop) {
  for (int step = 0; step < 300; ++step) {
    const dvec3 point = from + compass(probe.up(), 137.5 * step) * (0.3 * std::sqrt(step) * probe.metre());
    const std::optional<FloorSpot> spot = probe.spotBelow(point);
    if (!spot || probe.heightOf(point - spot->point) > drop) continue;
    if (const Outlook outlook = probe.outlookFrom(spot->point); outlook.clear)
      return poseAt(probe, spot->point, outlook);
  }
  return std::nullopt;
}

}  // namespace

const std::vector<Storey>& storeysOf(const Model& model) {
  return layoutOf(model).storeys;
}

std::optional<Pose> walkStartOf(const Model& model) {
  return layoutOf(model).start;
}

std::optional<Pose> standingPlace(const Model& model, std::optional<size_t> storey, std::optional<dvec3> near,
                                  std::optional<double> eyeHeight) {
  const BuildingLayout& layout = layoutOf(model);
  if (storey && *storey >= layout.storeys.size()) return std::nullopt;
  const FloorProbe probe(model);
  std::optional<Pose> pose = storey ? layout.storeys[*storey].start : layout.start;
  if (near) {
    // From the height of a knee, the first thing below is the floor and not a table.
    const double level = storey ? layout.storeys[*storey].elevation : probe.heightOf(*near);
    const dvec3 from = *near + probe.up() * (level + 0.4 * probe.metre() - probe.heightOf(*near));
    pose = standNear(probe, from, storey ? 1.2 * probe.metre() : std::numeric_limits<double>::infinity());
  }
  if (!pose) return std::nullopt;
  const dvec3 rise = probe.up() * (eyeHeight.value_or(layout.eyeHeight) - layout.eyeHeight);
  return Pose{pose->eye + rise, pose->target + rise, pose->up};
}

}  // namespace scancast
