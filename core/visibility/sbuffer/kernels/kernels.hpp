// The S-buffer's vector kernels, and the records that they read and write. Every target gives the same bits, because
// none of them fuses a multiplication with an addition.
#pragma once

#include <cstdint>
#include <span>

#include "core/geometry/rect.hpp"
#include "core/scene/mesh.hpp"
#include "core/visibility/band.hpp"

namespace scancast {

constexpr int kLanes = 16;
static_assert(kLanes == kBandRows && kLanes == TreeNode::kWidth);

/// A model with round numbers, seen along an axis, puts whole rows of samples exactly on seams between faces that do
/// not share vertices. Rounding would open those, so all outlines move by this much of a sample. Depths do not.
constexpr float kNudgeX = 0.0021F, kNudgeY = 0.0013F;

/// What the kernels need to know of a sweep.
struct RasterParams {
  float width, height;
  float guard;  ///< Vertices up to this far off the screen are drawn without clipping.
  float slack;  ///< Widens bounds by more than rounding can move an edge.
  /// A face is sampled at least this far from the borders of a sample: 1/2, or 1/8 in an A-buffer.
  float inset;
  Rect range;  ///< What is left to draw.
  int coplanarSteps;
  bool coverageMasks;
};

/// From the floats of a mesh or a tree to homogeneous screen coordinates.
struct Projection {
  glm::mat4 matrix;
  vec4 section{0, 0, 0, -1};  ///< The section plane in the same space.
};

/// For each of 16 boxes or faces, the samples that it may cover.
struct alignas(64) Extents {
  int32_t left[kLanes], right[kLanes], top[kLanes], bottom[kLanes];
  float nearest[kLanes];
};

/// A nearness that is linear on the screen.
struct DepthRamp {
  float x, y;  ///< A point on the screen,
  float there, perX, perY;
  float farthest, nearest;  ///< The face's range. Rounding in a sliver cannot push a sample out of it.
};

/// From a point on the screen and its nearness, (x, y, nearness, 1), back to the homogeneous coordinates of a tree.
struct Unprojection {
  vec4 axes[3];
  vec2 w;  ///< By nearness and 1 alone.
};

/// For each of 16 boxes and each axis, the side where lines of sight enter and the one where they leave. They bound a
/// box far better than its rectangle and nearest corner do, above all if it is long, or lies just behind a wall.
struct alignas(64) BoxSides {
  /// A nearness at the upper left corner of the box's extent. It changes by `rate` times what the axis does.
  struct Side {
    float there[kLanes], rate[kLanes];
  };

  Side fronts[3], backs[3];
};

/// A node's children on the screen.
struct ScreenBoxes : Extents {
  BoxSides sides;
  const Unprojection* unprojection;
  uint32_t narrow;  ///< A bit for each that is at most `kNarrow` samples wide, before it is cut to the range.

  static constexpr float kNarrow = 32;
};

/// For some columns of a band, a nearness on each scanline that none of their samples is below. Samples only come
/// nearer, so it stays true while they are drawn over.
struct alignas(64) Backdrop {
  static constexpr int kColumns = 16;

  float nearness[kBandRows];
};

/// The backdrops of a band, and whether each may have become loose.
struct Backdrops {
  Backdrop* bounds;
  uint8_t* loose;
};

/// Up to 16 triangles on the screen. A triangle has one critical point, and its active edge table is one pair of
/// entries: the long edge from the top vertex (0) to the bottom one (2), and the short ones by way of vertex 1.
struct alignas(64) TriangleBlock : Extents {
  float x0[kLanes], y0[kLanes], x1[kLanes], y1[kLanes], x2[kLanes], y2[kLanes];
  float longSlope[kLanes], upperSlope[kLanes], lowerSlope[kLanes];
  float nearness0[kLanes], perX[kLanes], perY[kLanes], farthest[kLanes];
  SurfaceId surface[kLanes];
  uint32_t faces;  ///< A bit for each lane that holds a triangle to draw.
};

/// A block with its rows, so that bands which it does not meet need not touch it. It may be freed after them.
struct PlacedBlock {
  const TriangleBlock* block;
  int32_t top, bottom;
};

/// Where a vertex lies.
enum Outcode : int32_t {
  kOffLeft = 1,
  kOffRight = 2,
  kOffTop = 4,
  kOffBottom = 8,
  kBeforeNearPlane = 16,
  kCutAway = 32,
  kOffAnySide = 63,  ///< A face whose vertices share one of these does not show.
  kNeedsClipping = 64,
};

/// Projected vertices. Each array has room for a multiple of 16 and starts at a multiple of 64 bytes.
struct ScreenVertices {
  float *x, *y, *nearness;
  int32_t* outcodes;
};

/// A cluster of triangles whose vertices are projected.
struct TriangleBatch {
  ScreenVertices vertices;
  const Cluster* cluster;
  const uint8_t* corners;
  const uint8_t* representatives;  ///< Null to give each face its own id.
  SurfaceId firstSurface;
  /// Faces of closed shells, and other faces, are left out if their area on the screen has this sign. 0 keeps all.
  float droppedSolidSide, droppedSide;
  bool clipping;  ///< Whether any vertex needs clipping.
};

/// Some faces of a batch. Each is four bytes, from the lowest: its place in the cluster, and its three corners. In
/// a list of whole faces, the place is that of the representative, if the batch has those.
struct FaceList {
  uint32_t count;
  int32_t faces[kClusterFaces + kLanes];
};

/// The boundary of a face within a band. For each column and scanline, it says which coverage bits differ from those
/// of the column before. Filling between pairs of crossings then needs no sorting.
struct alignas(64) Toggles {
  uint32_t bits[kBandRows];
};

/// An edge on the screen, from its upper end to its lower.
struct Edge {
  vec2 upper, lower;
};

/// A scan's points are discs that close its surface. A crowd's are bits of faces, or balls.
enum class PointKind : uint8_t { Scanned, Surfel, Ball };

/// Away from the picture's middle, perspective stretches a point. Its disc grows with that, up to this factor.
constexpr float kMostPointStretch = 2;

/// The first points of a cluster, and how to draw them. Radii are in samples.
struct PointBatch {
  const Mesh* mesh;
  PointKind kind;
  uint32_t firstVertex, count;
  SurfaceId firstSurface;
  float radius;  ///< Where w is 1.
  float leastRadius, mostRadius;
  float mostNearness;  ///< Nearer points are left out.
  vec2 perSample;      ///< Over a depth of one sample's width, a nearness n falls by x n + y.
  vec4 eye;            ///< In the mesh's homogeneous coordinates.
  const float* shown;  ///< Null, or for each point 1 to draw it and else 0.
};

/// Points on the screen. Each is a disc, whose depth grows as a paraboloid from its centre so that the nearer centre
/// wins where two overlap.
struct alignas(64) ScreenPoints {
  static constexpr int kRoom = kClusterFaces + kLanes;

  float x[kRoom], y[kRoom], nearness[kRoom], radius[kRoom];
  int32_t surface[kRoom];
  vec2 perSample;
  int count;
};

struct Kernels {
  /// Projects the boxes of a node's children. Returns a bit for each one that meets the range.
  uint32_t (*projectBoxes)(const RasterParams&, const Projection&, const TreeNode&, ScreenBoxes&);
  /// A bit for each lane whose rows meet the band that starts at `top`.
  uint32_t (*inBand)(const Extents&, int top);
  /// Whether a line of sight meets one of the boxes before what the band holds. Tightens the backdrops that it needs.
  bool (*boxShows)(const ScreenBoxes&, int slot, const Band&, const Backdrops&);

  /// Returns whether any vertex needs clipping.
  bool (*projectVertices)(const RasterParams&, const Projection&, const Mesh&, const Cluster&, const ScreenVertices&);
  /// Lists the faces that may cover a sample: those that can be drawn as they are, and those that must be clipped.
  void (*selectTriangles)(const RasterParams&, const TriangleBatch&, FaceList& whole, FaceList& toClip);
  /// Finds the critical points, slopes and planes of up to 16 listed faces, from `first` on.
  PlacedBlock (*setUpTriangles)(const RasterParams&, const TriangleBatch&, const FaceList&, uint32_t first,
                                TriangleBlock&);

  void (*fillTriangles)(const RasterParams&, std::span<const PlacedBlock>, bool opaque, Band&);
  /// Fills an opaque face that has one span on each scanline, given those of its edges that cross the band.
  void (*fillBetween)(const RasterParams&, std::span<const Edge>, const DepthRamp&, SurfaceId, Band&);
  /// Fills columns `left` to `right` of the band and clears their toggles, and those of the two columns after them.
  void (*fillToggles)(const RasterParams&, Toggles*, int left, int right, const DepthRamp&, SurfaceId, bool opaque,
                      Band&);
  /// Drops the fragments that opaque surfaces have come to hide.
  void (*pruneFragments)(const RasterParams&, Band&);

  /// Projects points, and keeps those that may cover a sample.
  void (*setUpPoints)(const RasterParams&, const Projection&, const PointBatch&, ScreenPoints&);
  void (*fillPoints)(const RasterParams&, const ScreenPoints&, Band&);
};

/// Those for the best instruction set that this processor has.
const Kernels& visibilityKernels();

}  // namespace scancast
