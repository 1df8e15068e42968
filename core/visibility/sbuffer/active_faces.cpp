#include "core/visibility/sbuffer/active_faces.hpp"

#include <algorithm>
#include <cmath>

namespace scancast {
namespace {

/// A vertex in homogeneous screen coordinates. Within the guard band it has the bits that the kernels give it, so that
/// a clipped face meets an unclipped one exactly. Beyond, floats would bend the face, and doubles take over.
dvec4 projectForClipping(const PlacedMesh& placed, const RasterParams& raster, const dvec3& point) {
  const glm::mat4& matrix = placed.projection.matrix;
  const vec3 single(point);
  const vec4 projected = matrix[3] + matrix[0] * single.x + matrix[1] * single.y + matrix[2] * single.z;
  const vec2 half(raster.width / 2, raster.height / 2), offset = glm::abs(vec2(projected) / projected.w - half);
  const bool guarded =
      projected.z <= projected.w && offset.x < half.x + raster.guard && offset.y < half.y + raster.guard;
  return guarded ? dvec4(projected) : placed.toScreen * dvec4(point, 1);
}

void widen(vec2& range, float value) {
  range = {std::min(range.x, value), std::max(range.y, value)};
}

}  // namespace

void ActivePolygonTable::begin(const Kernels& kernels, const RasterParams& raster, const Camera& camera) {
  kernels_ = &kernels;
  raster_ = &raster;
  camera_ = &camera;
  toggles_.resize(raster.range.width() + 2);
  reclaim(std::numeric_limits<int>::max());
}

ActiveFaces& ActivePolygonTable::lendFaces(int bottom, bool opaque) {
  ActiveFaces& faces = sets_.lend(bottom);
  faces.triangles.clear();
  faces.polygons.clear();
  faces.points.clear();
  faces.opaque = opaque;
  return faces;
}

const ActiveFaces& ActivePolygonTable::activatePoints(const PlacedMesh& placed, const PointLevels& levels,
                                                      uint32_t firstCluster, uint32_t clusterCount, int bottom,
                                                      float nearest) {
  ActiveFaces& faces = lendFaces(bottom, true);
  for (uint32_t number = firstCluster; number < firstCluster + clusterCount; ++number) {
    PointBatch batch = levels.batch(placed, number, nearest);
    float shown[ScreenPoints::kRoom];
    if (placed.hiding) {
      std::ranges::fill(shown, 0);
      for (uint32_t index = 0; index < batch.count; ++index) shown[index] = !placed.hides(batch.firstVertex + index);
      batch.shown = shown;
    }
    ScreenPoints& points = points_.next();
    kernels_->setUpPoints(*raster_, placed.projection, batch, points);
    if (points.count) faces.points.push_back(&points_.lend(bottom));
  }
  return faces;
}

const ActiveFaces& ActivePolygonTable::activate(const PlacedMesh& placed, uint32_t firstCluster, uint32_t clusterCount,
                                                int bottom) {
  ActiveFaces& faces = lendFaces(bottom, placed.opaque);
  for (uint32_t number = firstCluster; number < firstCluster + clusterCount; ++number) {
    const Cluster& cluster = placed.mesh->clusters[number];
    const size_t stride = (std::max<size_t>(cluster.vertexCount, kClusterVertices) + kLanes - 1) / kLanes;
    if (vertexStorage_.size() < 4 * stride) {
      vertexStorage_.resize(4 * stride);
      vertices_ = {vertexStorage_[0].values, vertexStorage_[stride].values, vertexStorage_[2 * stride].values,
                   reinterpret_cast<int32_t*>(vertexStorage_[3 * stride].values)};
    }
    const bool clipping = kernels_->projectVertices(*raster_, placed.projection, *placed.mesh, cluster, vertices_);
    const Source source{placed, cluster, placed.firstSurface + (number << kClusterFaceBits), faces, bottom};
    if (cluster.polygons) {
      for (uint32_t face = 0; face < cluster.faceCount; ++face) addPolygon(source, face);
    } else {
      addTriangles(source, clipping);
    }
  }
  return faces;
}

void ActivePolygonTable::draw(const ActiveFaces& faces, Band& band) {
  for (ActivePolygon* polygon : faces.polygons) polygon->draw(*kernels_, *raster_, toggles_.data(), faces.opaque, band);
  for (const ScreenPoints* points : faces.points) kernels_->fillPoints(*raster_, *points, band);
  if (!faces.triangles.empty())
    kernels_->fillTriangles(*raster_, {faces.triangles.data(), faces.triangles.size()}, faces.opaque, band);
}

void ActivePolygonTable::reclaim(int row) {
  sets_.reclaim(row);
  blocks_.reclaim(row);
  polygons_.reclaim(row);
  points_.reclaim(row);
}

void ActivePolygonTable::addTriangles(const Source& source, bool clipping) {
  const Cluster& cluster = source.cluster;
  const uint8_t* const corners = &source.placed.mesh->corners[size_t{3} * cluster.firstFace];
  const uint8_t* const representatives =
      source.placed.representatives ? &source.placed.mesh->representatives[cluster.firstFace] : nullptr;
  const TriangleBatch batch{vertices_,
                            &cluster,
                            corners,
                            representatives,
                            source.firstSurface,
                            source.placed.droppedSolidSide,
                            source.placed.droppedSide,
                            clipping};
  FaceList whole, toClip;
  kernels_->selectTriangles(*raster_, batch, whole, toClip);
  if (source.placed.hiding) {
    const auto dropped = [&](int32_t face) { return source.placed.hides(cluster.firstVertex + (face >> 8 & 255)); };
    whole.count = static_cast<uint32_t>(std::remove_if(whole.faces, whole.faces + whole.count, dropped) - whole.faces);
  }
  for (uint32_t first = 0; first < whole.count; first += kLanes) {
    TriangleBlock& block = blocks_.next();
    const PlacedBlock placed = kernels_->setUpTriangles(*raster_, batch, whole, first, block);
    if (!block.faces) continue;
    blocks_.lend(placed.bottom);
    source.faces.triangles.push_back(placed);
  }
  for (const int32_t face : std::span(toClip.faces, toClip.count)) addPolygon(source, face & 255);
}

/// Takes a polygon, or a triangle that needs clipping.
void ActivePolygonTable::addPolygon(const Source& source, uint32_t face) {
  const Mesh& mesh = *source.placed.mesh;
  const Cluster& cluster = source.cluster;

  // Solve for the nearness in homogeneous coordinates, which hold for vertices behind the eye too.
  const auto [i, j, k] = mesh.basis(cluster, face);
  if (source.placed.hides(i)) return;
  const dvec4 a = source.placed.toScreen * dvec4(mesh.position(i), 1);
  const dvec4 b = source.placed.toScreen * dvec4(mesh.position(j), 1) - a;
  const dvec4 c = source.placed.toScreen * dvec4(mesh.position(k), 1) - a;
  const dvec3 p(a.x, a.y, a.w), q(b.x, b.y, b.w), r(c.x, c.y, c.w);
  const double area = glm::dot(p, glm::cross(q, r));
  const float droppedSide = face < cluster.solidFaces ? source.placed.droppedSolidSide : source.placed.droppedSide;
  if (!std::isnormal(area) || area * droppedSide > 0) return;
  const dvec3 plane = (a.z * glm::cross(q, r) + b.z * glm::cross(r, p) + c.z * glm::cross(p, q)) / area;

  ActivePolygon& polygon = polygons_.next();
  polygon.outline().clear();
  vec2 nearnessRange(1, 0);
  int32_t shared = kOffAnySide, any = 0;
  if (cluster.polygons) {
    const PolygonRecord& record = mesh.polygons[cluster.firstFace + face];
    const uint32_t end = mesh.ringEnds[record.firstRing + record.ringCount - 1];
    for (uint32_t vertex = record.firstVertex; vertex < end; ++vertex) {
      shared &= vertices_.outcodes[vertex - cluster.firstVertex];
      any |= vertices_.outcodes[vertex - cluster.firstVertex];
    }
    if (shared) return;
    if (!(any & kNeedsClipping)) copyOutline(source, record, polygon, nearnessRange);
  }
  if (polygon.outline().empty()) clipOutline(source, face, polygon, nearnessRange);
  const uint32_t named =
      source.placed.representatives && !cluster.polygons ? mesh.representatives[cluster.firstFace + face] : face;
  if (polygon.start(*raster_, source.firstSurface + named, plane, nearnessRange.x, nearnessRange.y)) {
    source.faces.polygons.push_back(&polygons_.lend(source.bottom));
  }
}

void ActivePolygonTable::copyOutline(const Source& source, const PolygonRecord& record, ActivePolygon& polygon,
                                     vec2& nearnessRange) const {
  Rings<vec2>& outline = polygon.outline();
  uint32_t vertex = record.firstVertex - source.cluster.firstVertex;
  for (const uint32_t end : source.placed.mesh->ringEnds.subspan(record.firstRing, record.ringCount)) {
    for (; vertex < end - source.cluster.firstVertex; ++vertex) {
      outline.points.emplace_back(vertices_.x[vertex], vertices_.y[vertex]);
      widen(nearnessRange, vertices_.nearness[vertex]);
    }
    outline.closeRing();
  }
}

void ActivePolygonTable::clipOutline(const Source& source, uint32_t face, ActivePolygon& polygon, vec2& nearnessRange) {
  const PlacedMesh& placed = source.placed;
  placed.mesh->outline(source.cluster, face, whole_);
  clipRings(
      whole_, [&](const dvec3& point) { return -planeSide(placed.section, point); }, sectioned_);
  clipped_.points.clear();
  clipped_.ends = sectioned_.ends;
  for (const dvec3& point : sectioned_.points) clipped_.points.push_back(projectForClipping(placed, *raster_, point));
  camera_->clip(clipped_, raster_->guard + 1, scratch_);
  polygon.outline().ends = clipped_.ends;
  for (const dvec4& point : clipped_.points) {
    polygon.outline().points.emplace_back(point.x / point.w, point.y / point.w);
    widen(nearnessRange, static_cast<float>(point.z / point.w));
  }
}

}  // namespace scancast
