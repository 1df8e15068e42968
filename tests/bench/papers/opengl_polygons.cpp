#include "tests/bench/papers/opengl_polygons.hpp"

#include <GL/glu.h>

#include <cstdlib>
#include <stdexcept>
#include <string_view>

namespace scancast {
namespace {

void GLAPIENTRY addCorner(void* index, void* indices) {
  static_cast<std::vector<uint32_t>*>(indices)->push_back(*static_cast<uint32_t*>(index));
}

/// With this callback, GLU gives plain triangles.
void GLAPIENTRY ignoreEdgeFlag(GLboolean) {}

}  // namespace

OpenGlPolygons::OpenGlPolygons(int side) : pixels_(side * side) {
  setenv("GALLIUM_DRIVER", "llvmpipe", 1);
  setenv("LP_NUM_THREADS", "0", 1);
  context_ = OSMesaCreateContextExt(OSMESA_RGBA, 24, 0, 0, nullptr);
  if (!context_ || !OSMesaMakeCurrent(context_, pixels_.data(), GL_UNSIGNED_BYTE, side, side) ||
      !std::string_view(reinterpret_cast<const char*>(glGetString(GL_RENDERER))).starts_with("llvmpipe")) {
    throw std::runtime_error("OSMesa gives no llvmpipe context");
  }
  OSMesaPixelStore(OSMESA_Y_UP, 0);
  glMatrixMode(GL_PROJECTION);
  glOrtho(0, side, 0, side, -2.0 * side, 2.0 * side);
  glEnable(GL_DEPTH_TEST);
  glShadeModel(GL_FLAT);
  glEnableClientState(GL_VERTEX_ARRAY);
}

OpenGlPolygons::~OpenGlPolygons() {
  OSMesaDestroyContext(context_);
}

void OpenGlPolygons::tessellate(std::span<const Outline> polygons, bool convex) {
  mode_ = convex ? GL_TRIANGLE_FAN : GL_TRIANGLES;
  vertices_.clear();
  indices_.clear();
  ends_.clear();
  GLUtesselator* const tessellator = gluNewTess();
  gluTessCallback(tessellator, GLU_TESS_VERTEX_DATA, reinterpret_cast<_GLUfuncptr>(addCorner));
  gluTessCallback(tessellator, GLU_TESS_EDGE_FLAG, reinterpret_cast<_GLUfuncptr>(ignoreEdgeFlag));
  gluTessNormal(tessellator, 0, 0, 1);
  std::vector<uint32_t> numbers;
  for (const Outline& polygon : polygons) {
    numbers.clear();
    for (const dvec3& point : polygon) {
      numbers.push_back(vertices_.size());
      vertices_.emplace_back(point);
    }
    if (convex) {
      indices_.insert(indices_.end(), numbers.begin(), numbers.end());
    } else {
      gluTessBeginPolygon(tessellator, &indices_);
      gluTessBeginContour(tessellator);
      for (size_t corner = 0; corner < polygon.size(); ++corner) {
        dvec3 point = polygon[corner];
        gluTessVertex(tessellator, &point.x, &numbers[corner]);
      }
      gluTessEndContour(tessellator);
      gluTessEndPolygon(tessellator);
    }
    ends_.push_back(indices_.size());
  }
  gluDeleteTess(tessellator);
}

void OpenGlPolygons::draw() {
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glVertexPointer(3, GL_FLOAT, 0, vertices_.data());
  uint32_t first = 0, color = 0;
  for (const uint32_t end : ends_) {
    ++color;
    glColor3ub(color & 255, color >> 8, 0);
    glDrawElements(mode_, end - first, GL_UNSIGNED_INT, indices_.data() + first);
    first = end;
  }
  glFinish();
}

}  // namespace scancast
