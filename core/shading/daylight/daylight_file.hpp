// Finished daylight in the start-up cache: a file for each, named by a hash of all that it was worked out from.
#pragma once

#include "core/shading/daylight/bounces.hpp"
#include "core/shading/daylight/ground_shadow.hpp"

namespace scancast {

uint64_t daylightFingerprint(const Surfaces& surfaces, const Sources& sources);

/// Fills arrays that have their sizes already. If the file is missing or damaged, they are left as they were.
bool loadDaylight(uint64_t fingerprint, Bounces& coarse, std::vector<Probe>& fine, GroundShadow& ground);
/// Does nothing if it cannot: the next start then works the light out again.
void saveDaylight(uint64_t fingerprint, const Bounces& coarse, const std::vector<Probe>& fine,
                  const GroundShadow& ground);

}  // namespace scancast
