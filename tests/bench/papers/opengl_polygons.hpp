// The OpenGL side of the experiment in Barkan and Gordon, "The scanline principle", tables 3 to 5.
#pragma once

#include <GL/osmesa.h>

#include <span>
#include <vector>

#include "core/geometry/vectors.hpp"

namespace scancast {

using Outline = std::vector<dvec3>;

/// OpenGL on llvmpipe, on the calling thread, looking down the z axis at the square from 0 to `side`. Polygon n is
/// drawn flat in the colour n + 1, with a depth test.
class OpenGlPolygons {
 public:
  explicit OpenGlPolygons(int side);
  ~OpenGlPolygons();
  OpenGlPolygons(const OpenGlPolygons&) = delete;
  OpenGlPolygons& operator=(const OpenGlPolygons&) = delete;

  /// Replaces the polygons with triangles: fans if they are convex, else GLU's.
  void tessellate(std::span<const Outline> polygons, bool convex);
  void draw();
  /// Row by row from the top, with the colour in the lower three bytes.
  const std::vector<uint32_t>& pixels() const { return pixels_; }

 private:
  std::vector<uint32_t> pixels_;
  OSMesaContext context_;
  GLenum mode_ = GL_TRIANGLES;
  std::vector<vec3> vertices_;
  std::vector<uint32_t> indices_, ends_;
};

}  // namespace scancast
