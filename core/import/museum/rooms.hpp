// The museum's plan: its shared dimensions, and a function that builds each room.
#pragma once

#include "core/import/museum/builder.hpp"

namespace scancast::museum {

// In metres; x is east, y up and z south. The great hall lies about the origin, with two rooms to its west, the
// rotunda to its south and the garden to its east.
constexpr double kHallHalfWidth = 8, kHallHalfLength = 12, kHallHeight = 9.4, kWall = 0.4;
constexpr double kAxis = 1.75;  ///< The x of the staircase and the rotunda.
constexpr double kDoorWidth = 2.4, kDoorHeight = 3.5;
constexpr double kWingDoor = 6;  ///< The doors to the west are this far north and south.

/// A wall from `left` to `right`, with a doorway at each of `doors`, from left to right.
Outline wallWithDoors(double left, double right, double height, std::initializer_list<double> doors);
/// A marble arch that lines a doorway at the origin, in a wall from z = 0 to `kWall`.
Assembly doorFrame(Builder& builder);

void buildHall(Builder& builder);
void buildGallery(Builder& builder);
void buildWing(Builder& builder);
void buildRotunda(Builder& builder);
void buildGarden(Builder& builder);

}  // namespace scancast::museum
