#include "tests/bench/papers/ratio_plot.hpp"

#include <fmt/os.h>

#include <cmath>

namespace scancast {
namespace {

constexpr int kPanelWidth = 250, kPlotWidth = 220, kPlotHeight = 200;

double across(const PlotAxes& axes, double count) {
  const double first = axes.ticks.front(), last = axes.ticks.back();
  return (axes.logarithmic ? std::log(count / first) / std::log(last / first) : count / last) * kPlotWidth;
}

double down(double ratio) {
  return (1 - std::log10(ratio)) / 4 * kPlotHeight;
}

void plotPanel(fmt::ostream& file, const Panel& panel, const PlotAxes& axes) {
  file.print("<text x=\"{}\" y=\"-10\" font-weight=\"bold\">{}</text>\n", kPlotWidth / 2, panel.title);
  for (const double ratio : {10.0, 1.0, 0.1, 0.01, 0.001}) {
    file.print("<path d=\"M0 {:.0f}h{}\" stroke=\"{}\"/>\n", down(ratio), kPlotWidth, ratio == 1 ? "#555" : "#ddd");
  }
  for (const int count : axes.ticks) {
    file.print("<text x=\"{:.0f}\" y=\"{}\">{}</text>\n", across(axes, count), kPlotHeight + 16, count);
  }
  for (const Curve& curve : panel.curves) {
    file.print(R"(<polyline fill="none" stroke-width="2" stroke="{}" points=")", curve.color);
    for (const auto& [count, ratio] : curve.ratios) file.print("{:.0f},{:.1f} ", across(axes, count), down(ratio));
    file.print("\"/>\n");
  }
}

}  // namespace

void plotRatios(std::span<const Panel> panels, const PlotAxes& axes, const std::string& path) {
  fmt::ostream file = fmt::output_file(path);
  file.print(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"300\" viewBox=\"0 0 {0} 300\" "
      "font-family=\"sans-serif\" font-size=\"12\" text-anchor=\"middle\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
      "<text transform=\"translate(14 130) rotate(-90)\">{2}</text>\n"
      "<text x=\"{1}\" y=\"266\">{3}</text>\n",
      panels.size() * kPanelWidth + 60, panels.size() * kPanelWidth / 2 + 45, axes.ratioLabel, axes.countLabel);
  for (const double ratio : {10.0, 1.0, 0.1, 0.01, 0.001}) {
    file.print("<text x=\"54\" y=\"{:.0f}\" text-anchor=\"end\">{}</text>\n", down(ratio) + 34, ratio);
  }
  for (size_t index = 0; index < panels.size(); ++index) {
    file.print("<g transform=\"translate({} 30)\">\n", 60 + index * kPanelWidth);
    plotPanel(file, panels[index], axes);
    file.print("</g>\n");
  }
  const double spacing = (panels.size() * kPanelWidth + 60.0) / panels.front().curves.size();
  double middle = spacing / 2;
  for (const Curve& curve : panels.front().curves) {
    file.print("<text x=\"{:.0f}\" y=\"290\" fill=\"{}\" font-weight=\"bold\">{}</text>\n", middle, curve.color,
               curve.name);
    middle += spacing;
  }
  file.print("</svg>\n");
}

}  // namespace scancast
