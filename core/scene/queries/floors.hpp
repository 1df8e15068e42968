// Feels a model with rays for where a person can stand, and which way they would look.
#pragma once

#include <optional>
#include <vector>

#include "core/scene/model.hpp"
#include "core/scene/queries/ray_cast.hpp"

namespace scancast {

/// A place on something level, with room to stand.
struct FloorSpot {
  dvec3 point;
  double headroom;       ///< In metres. Infinite under the sky.
  double thickness = 0;  ///< In metres, of all that lies just below it. 0 for a single face, or if not known.
};

/// What someone at a spot sees around them.
struct Outlook {
  dvec3 heading;        ///< The most open level direction.
  double reach = 0;     ///< How far one sees that way, in the model's units.
  double openness = 0;  ///< From 0, walled in or hemmed in by furniture, to 1.
  bool clear = true;    ///< Nothing is within half a pace, at the height of the knees or of the eyes.
};

class FloorProbe {
 public:
  /// The model must outlive it.
  explicit FloorProbe(const Model& model);

  const dvec3& up() const { return up_; }
  /// In the model's units. It is a guess if the file names none.
  double metre() const { return metre_; }
  double heightOf(const dvec3& point) const { return glm::dot(point, up_); }

  /// All that a grid of plumb lines through the model's focus meets.
  std::vector<FloorSpot> findSpots() const;
  /// The first thing below a point, if one can stand on it.
  std::optional<FloorSpot> spotBelow(const dvec3& point) const;
  /// With `towards`, the heading is within a right angle of it.
  Outlook outlookFrom(const dvec3& floor, const dvec3& towards = dvec3(0)) const;
  /// How far a walker gets in a unit direction, through doors.
  double freeWay(const dvec3& from, const dvec3& direction) const;

 private:
  std::optional<Hit> cast(const dvec3& from, const dvec3& direction, bool throughDoors) const;
  bool isFloor(const Hit& hit) const;

  const Model& model_;
  dvec3 up_;
  double metre_ = 1;
};

}  // namespace scancast
