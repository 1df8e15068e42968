// Faults in text that Assimp would misread, or crash on. Each function throws `Error` for them.
#pragma once

#include <string>
#include <string_view>

namespace scancast::importing {

/// Returns the XML without the space around its numbers, at which Assimp stumbles.
std::string checkedCollada(std::string_view text);
void checkFbx(std::string_view text);
void checkIfc(std::string_view text);

}  // namespace scancast::importing
