// Tables of points in text: how their rows split into fields, and which columns mean what.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace scancast::importing {

/// Splits at blanks, semicolons and bars, and at commas if `atCommas`. A field in quotes stays whole.
void splitFields(std::string_view line, bool atCommas, std::vector<std::string_view>& fields);

/// Whether a row's commas separate its fields, rather than mark decimals.
bool commasSeparate(std::string_view line);

struct PointColumns {
  std::array<size_t, 3> position{0, 1, 2};
  std::optional<std::array<size_t, 3>> color;
  std::optional<size_t> intensity;
};

/// Nothing unless the header names x, y and z.
std::optional<PointColumns> columnsByName(std::span<const std::string_view> header);

/// Guesses from rows of equal length, in which what is not a number is NaN.
PointColumns columnsByValues(std::span<const std::vector<double>> rows);

}  // namespace scancast::importing
