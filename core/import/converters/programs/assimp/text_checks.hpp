// Faults in text that Assimp would misread, or crash on. Each function throws `Error` for them.
#pragma once

#include <string>
#include <string_view>

namespace scancast::importing {

/// Returns the XML without the space around its numbers, at which Assimp stumbles, and with holes as
/// `writeMesh` expects them.
std::string checkedCollada(std::string_view text);
void checkFbx(std::string_view text);

}  // namespace scancast::importing
