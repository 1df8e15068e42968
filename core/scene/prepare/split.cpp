#include "core/scene/prepare/split.hpp"

#include <algorithm>
#include <array>

namespace scancast {
namespace {

constexpr int kBins = 16;

struct Bin {
  SplitItem box;
  size_t count = 0;

  void add(const Bin& other) {
    box.add(other.box.low, other.box.high);
    count += other.count;
  }
  double cost() const { return count ? box.area() * static_cast<double>(count) : 0; }
};

struct Cut {
  double cost = std::numeric_limits<double>::infinity();
  int axis = -1, lastBin = 0;
};

void improveCut(Cut& best, const std::array<Bin, kBins>& bins, int axis, size_t total) {
  std::array<double, kBins> costAfter{};
  Bin side;
  for (int bin = kBins - 1; bin > 0; --bin) {
    side.add(bins[bin]);
    costAfter[bin - 1] = side.cost();
  }
  side = {};
  for (int bin = 0; bin < kBins - 1; ++bin) {
    side.add(bins[bin]);
    const double cost = side.cost() + costAfter[bin];
    if (side.count > 0 && side.count < total && cost < best.cost) best = {cost, axis, bin};
  }
}

}  // namespace

SplitItem enclose(std::span<const SplitItem> items) {
  SplitItem all;
  for (const SplitItem& item : items) all.add(item.low, item.high);
  return all;
}

size_t splitItems(std::span<SplitItem> items) {
  // A few hundred items choose nearly as good a cut as all of them.
  const size_t stride = items.size() / 256 + 1;
  SplitItem centres;
  for (size_t index = 0; index < items.size(); index += stride) {
    const vec3 centre = items[index].low + items[index].high;
    centres.add(centre, centre);
  }
  const vec3 scale = static_cast<float>(kBins) / glm::max(centres.high - centres.low, vec3(1e-30F));
  const auto binOf = [&](const SplitItem& item, int axis) {
    const float place = (item.low[axis] + item.high[axis] - centres.low[axis]) * scale[axis];
    return place > 0 ? static_cast<int>(std::min(place, kBins - 1.0F)) : 0;
  };

  std::array<std::array<Bin, kBins>, 3> bins;
  size_t sampled = 0;
  for (size_t index = 0; index < items.size(); index += stride, ++sampled) {
    for (int axis = 0; axis < 3; ++axis) bins[axis][binOf(items[index], axis)].add({items[index], 1});
  }
  Cut best;
  for (int axis = 0; axis < 3; ++axis) improveCut(best, bins[axis], axis, sampled);
  if (best.axis < 0) return items.size() / 2;
  const auto before = [&](const SplitItem& item) { return binOf(item, best.axis) <= best.lastBin; };
  return std::partition(items.begin(), items.end(), before) - items.begin();
}

}  // namespace scancast
