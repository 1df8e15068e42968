// Vertex colours in OBJ, which has no standard for them.
#pragma once

#include <vector>

#include "core/import/files/line_reader.hpp"

namespace scancast::importing {

/// Collects colours from after a position, from `vc` statements, and from ZBrush's `#MRGB` comments.
class ObjColors {
 public:
  explicit ObjColors(std::string_view text) : text_(text) {}

  /// Reads the rest of a `v` statement.
  void readAfterPosition(LineReader& lines, size_t vertex);
  /// Reads a `vc` statement. These belong to the vertices in order, unless faces `assign` them.
  void readListed(LineReader& lines);
  /// `number` is the fourth index of a corner, from 1.
  void assign(uint32_t vertex, int64_t number) { assigned_.emplace_back(vertex, number - 1); }

  /// Linear light for each vertex, or none at all.
  std::vector<vec4> finish(size_t vertexCount);

 private:
  void readPolypaint();
  void dropWeights();

  std::string_view text_;
  std::vector<vec4> colors_, listed_;  ///< sRGB, up to 1 or up to 255.
  std::vector<std::pair<uint32_t, uint64_t>> assigned_;
};

}  // namespace scancast::importing
