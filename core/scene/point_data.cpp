#include "core/scene/point_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/error.hpp"

namespace scancast {

void PointData::add(const dvec3& position, const std::array<uint8_t, 4>& color) {
  constexpr size_t kVoters = 4096, kMostGrowth = size_t{256} << 20;
  // Farther out, the squares of distances would not fit floats.
  if (!glm::all(glm::lessThan(glm::abs(position), dvec3(1e18)))) return;
  if (count_ == kMostPoints) {
    throw Error("scene_too_large", fmt::format("the scan has more than {} points", kMostPoints));
  }
  if (const size_t size = storage_.bytes().size(); count_ * sizeof(Record) == size) {
    storage_.grow(size + std::clamp(size, size_t{4096}, kMostGrowth));
  }
  ++count_;
  records().back() = {position - origin_, color};
  bounds_.add(position);
  if (count_ > kVoters) return;
  first_.push_back(position);
  if (std::has_single_bit(count_)) chooseOrigin();
}

/// Takes the median, so that a stray point at zero does not cost the others their precision.
void PointData::chooseOrigin() {
  std::vector<dvec3> sorted = first_;
  const auto middle = sorted.begin() + std::ssize(sorted) / 2;
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::nth_element(sorted, middle, {}, [axis](const dvec3& point) { return point[axis]; });
    origin_[axis] = (*middle)[axis];
  }
  for (size_t index = 0; index < count_; ++index) records()[index].offset = first_[index] - origin_;
}

}  // namespace scancast
