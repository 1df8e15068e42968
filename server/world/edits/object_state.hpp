// What edits have made of one object, and its stored form.
#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>

#include "core/scene/shapes.hpp"
#include "server/world/notes/annotation.hpp"

namespace scancast {

/// All that edits have made of one object. A published view is kept in the same way, though it is not drawn.
struct ObjectState {
  std::string name;  ///< For an imported object, its name in the model; for a note, its text.

  // For an object that was added.
  std::optional<Shape> shape;
  uint64_t created = 0;  ///< The revision that added it.
  double size = 1;
  uint32_t ownColor = 0;
  std::string author;
  std::optional<dvec3> axis;  ///< The way it stands, if that is not the scene's up.
  bool isView = false;
  std::shared_ptr<const Annotation> annotation;  ///< Of a note or a view. It may be null.

  std::optional<dvec3> position;  ///< Absent while an imported object is where its file put it.
  dvec3 rotation{0}, scale{1};
  std::optional<uint32_t> paint;
  bool hidden = false, removed = false;
  /// For a part of a lump: whether the state follows from the lump's, or has been edited since and overrides that.
  enum class Lump : uint8_t { None, Follows, Overrides } lump = Lump::None;

  bool formerLengths = false;  ///< Its position and size are of format 1, which read some files at another scale.

  bool isAdded() const { return shape || isView; }
  bool isNote() const { return shape == Shape::Pin; }
  bool shows() const { return !hidden && !removed; }
  /// Whether it would be the same without any state: an added object that is gone, or an imported one as it came.
  bool blank() const { return isAdded() ? removed : *this == ObjectState{.name = name}; }
  const Annotation& annotationOrBlank() const;
  /// What it adds to the lists of notes and views.
  size_t listedBytes() const { return removed || !annotation ? 0 : name.size() + annotation->bytes(); }
  bool operator==(const ObjectState&) const = default;
};

using SharedState = std::shared_ptr<const ObjectState>;

/// The state with its lengths in the model's present coordinates. `formerScale` is the model's.
SharedState withPresentLengths(SharedState state, double formerScale);

/// The stored form. It leaves out what has its default value.
nlohmann::json stateJson(const ObjectState& state);
/// Throws what the JSON library throws.
SharedState parseState(const nlohmann::json& stored);

}  // namespace scancast
