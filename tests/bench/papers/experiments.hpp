// Each experiment prints a Markdown table, with the paper's figures beside ours.
#pragma once

#include <string>
#include <vector>

namespace scancast {

/// Barkan and Gordon, "The scanline principle", tables 3 to 5. Draws a plot too, if `plotPath` is not empty.
void timeLargePolygons(const std::vector<int>& vertexCounts, const std::string& plotPath);
/// Hamlin and Gear, section 6.
void countDepthComparisons();
/// Woo and Chall, table 2.
void countShadingCalls();

}  // namespace scancast
