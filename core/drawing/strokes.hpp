// What the steps of a drawing share about its lines.
#pragma once

#include "core/geometry/polylines.hpp"

namespace scancast {

/// In the drawing's units, which are the view's pixels. A gap narrower than this is a crack in the model, not a
/// feature, and gets no lines.
constexpr double kCrackWidth = 0.05;

}  // namespace scancast
