// Faces whose two sides have different materials, which SketchUp saves as two faces back to back.
#pragma once

#include "core/scene/model_data.hpp"

namespace scancast::importing {

/// Gives a one-sided material to each part whose faces all lie back to back with others of its object. Otherwise
/// the later of each pair would show from both sides.
void separateSides(ModelData& model);

}  // namespace scancast::importing
