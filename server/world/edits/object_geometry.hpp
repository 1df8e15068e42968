// Turns an object's state into what is drawn: its instances, bounds and position.
#pragma once

#include <span>
#include <vector>

#include "core/scene/model.hpp"
#include "server/world/edits/object_state.hpp"

namespace scancast {

/// The instances of an object as its state has it, whether it shows or not. For an added object, `number` only marks
/// them.
std::vector<Instance> objectInstances(const Model& model, ObjectNumber number, const ObjectState& state);

Box objectBounds(const Model& model, ObjectNumber number, const ObjectState& state);
uint64_t objectFaceCount(const Model& model, ObjectNumber number, const ObjectState& state);

/// Whether an imported object is a point cloud.
bool isScan(const Model& model, ObjectNumber number);

/// The point that `move` places: for an imported object, the centre of its box as it came.
dvec3 objectPosition(const Model& model, ObjectNumber number, const ObjectState& state);

/// The centre of the box around imported objects as they came.
dvec3 lumpCentre(const Model& model, std::span<const ObjectNumber> parts);
/// The state that makes one part look as it does in a lump with that state and centre.
ObjectState stateInLump(const Model& model, ObjectNumber part, const ObjectState& lump, const dvec3& centre);

/// The centre of the head of a note's pin.
dvec3 pinHead(const Model& model, const ObjectState& note);

}  // namespace scancast
