#include "core/import/converters/programs/assimp/recentre.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/import/files/line_reader.hpp"

namespace scancast::importing {
namespace {

/// How far from a model's centre a number may lie and still be taken for one of its coordinates.
double recentringReach(const Box& bounds) {
  return 4 * bounds.diagonal() + 1e-6 * glm::length(bounds.centre());
}

}  // namespace

dvec3 recentringOffset(const Box& bounds) {
  dvec3 offset(0);
  if (bounds.empty()) return offset;
  const double reach = recentringReach(bounds);
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(bounds.centre()[axis]) > 25 * reach) offset[axis] = bounds.centre()[axis];
    // A number does not tell its axis, so axes of like values must move alike.
    for (int other = 0; other < axis; ++other) {
      if (offset[axis] != 0 && std::abs(offset[axis] - offset[other]) < 2 * reach) offset[axis] = offset[other];
    }
  }
  return offset;
}

std::string withoutOffset(std::string_view text, const Box& bounds, const dvec3& offset) {
  const bool xml = text.substr(0, 4096).find("<COLLADA") != std::string_view::npos;
  const char* separators = xml ? " \t\r\n<>" : " \t\r\n,()";
  const double reach = recentringReach(bounds);
  std::string result;
  bool wholeNumbersToo = false;  // Elsewhere they are indices.
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find_first_of(separators, start), text.size());
    std::string word(text.substr(start, end - start));
    if (start > 0 && text[start - 1] == '<')
      wholeNumbersToo = word == "float_array" || word == "translate" || word == "matrix";
    const bool real = wholeNumbersToo || word.find('.') != std::string::npos;
    const double value = real ? parseNumber(word).value_or(0) : 0;
    for (int axis = 0; axis < 3; ++axis) {
      if (offset[axis] != 0 && std::abs(value - bounds.centre()[axis]) < reach)
        word = fmt::format("{:.9f}", value - offset[axis]);
    }
    result += word;
    result += text.substr(end, 1);
    start = end + 1;
  }
  return result;
}

}  // namespace scancast::importing
