#include "tests/core/drawing/drawn.hpp"

#include <sstream>

namespace scancast {
namespace {

std::string attribute(const std::string& element, const std::string& name) {
  const size_t start = element.find(' ' + name + "=\"") + name.size() + 3;
  return element.substr(start, element.find('"', start) - start);
}

std::vector<dvec2> pointsOf(const std::string& element) {
  const auto number = [&](const char* name) { return std::stod(attribute(element, name)); };
  if (element.starts_with("<line")) return {{number("x1"), number("y1")}, {number("x2"), number("y2")}};
  std::istringstream list(attribute(element, "points"));
  std::vector<dvec2> points;
  char comma = 0;
  for (dvec2 point(0); list >> point.x >> comma >> point.y;) points.push_back(point);
  return points;
}

}  // namespace

Drawn::Drawn(const std::shared_ptr<const Scene>& scene, const View& view, DrawingKind kind) {
  writeDrawing(scene, view, kind, [this](std::string_view bytes) { text_ += bytes; });
}

std::vector<std::string> Drawn::elements(const std::string& layer) const {
  std::istringstream file(text_);
  std::vector<std::string> found;
  bool inside = false;
  for (std::string line; std::getline(file, line);) {
    if (line == "</g>") inside = false;
    if (inside) found.push_back(line);
    if (line.starts_with("<g ")) inside = layer.empty() || attribute(line, "id") == layer;
  }
  return found;
}

std::vector<Polyline> Drawn::lines(const std::string& layer) const {
  std::vector<Polyline> found;
  for (const std::string& element : elements(layer)) found.push_back({pointsOf(element)});
  return found;
}

double Drawn::length(const std::string& layer) const {
  double sum = 0;
  for (const Polyline& line : lines(layer)) sum += line.length();
  return sum;
}

std::vector<DrawnFace> Drawn::faces() const {
  std::vector<DrawnFace> found;
  for (const std::string& element : elements("faces")) {
    const uint32_t color = std::stoul(attribute(element, "fill").substr(1), nullptr, 16);
    found.push_back({color, pointsOf(element)});
  }
  return found;
}

}  // namespace scancast
