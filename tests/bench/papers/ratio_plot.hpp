// Plots our ratios beside a paper's.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace scancast {

struct Curve {
  const char *name, *color;
  std::vector<std::pair<int, double>> ratios;  ///< By the count on the x axis.
};

struct Panel {
  const char* title;
  std::vector<Curve> curves;
};

struct PlotAxes {
  const char *ratioLabel, *countLabel;
  std::vector<int> ticks;
  bool logarithmic = false;  ///< The x axis runs to the last tick: from the first if so, else from 0.
};

/// Writes an SVG file of panels side by side, with ratios from 0.001 to 10 on a logarithmic axis.
void plotRatios(std::span<const Panel> panels, const PlotAxes& axes, const std::string& path);

}  // namespace scancast
