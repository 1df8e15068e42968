// The boxes of the scene's trees that the S-buffer has opened and projected so far.
#pragma once

#include "core/visibility/sbuffer/active_faces.hpp"
#include "core/visibility/sbuffer/sbuffer.hpp"

namespace scancast {

/// A layer's tree or an instance's, on the screen.
struct PlacedTree {
  std::span<const TreeNode> nodes;
  PlacedMesh placed;  ///< Has no mesh for a layer, whose leaves are instances.
  Unprojection unprojection;
  uint32_t layer = 0;
  double scale = 1;                     ///< World units for one of the mesh's, at most.
  float crowdNearness = 0;              ///< Beyond this, the layer's crowd is drawn in place of what it stands for.
  const PointLevels* points = nullptr;  ///< A point cloud's.
};

struct OpenNode;

/// What a box turned out to hold, once it might show: further boxes, faces, or nothing to draw.
struct BoxContent {
  OpenNode* node = nullptr;
  const ActiveFaces* faces = nullptr;
};

/// A tree node whose children's boxes are projected.
struct OpenNode {
  const PlacedTree* tree;
  uint32_t children;       ///< A bit for each that may show in some band.
  uint32_t opened;         ///< A bit for each whose content is known.
  uint32_t shown;          ///< A bit for each that showed when it was last tested.
  uint32_t child[kLanes];  ///< As in the `TreeNode`, which may have left the cache by the next band.
  BoxContent contents[kLanes];
  ScreenBoxes boxes;
};

/// One of those boxes.
struct ChildBox {
  OpenNode* parent = nullptr;
  int slot = 0;

  int left() const { return parent->boxes.left[slot]; }
  int right() const { return parent->boxes.right[slot]; }
  bool narrow() const { return parent->boxes.narrow >> slot & 1; }
  bool opened() const { return parent->opened >> slot & 1; }
  bool inMesh() const { return parent->tree->placed.mesh; }
  bool isLeaf() const { return parent->child[slot] & TreeNode::kLeaf; }
  /// Of its node, instance or cluster.
  uint32_t index() const { return parent->child[slot] & ~TreeNode::kLeaf; }
};

/// The paper's polygon table, one level up: opens the scene's trees as far as a sweep asks, and keeps what it has
/// projected or set up until the sweep leaves it behind.
class BoxTable {
 public:
  /// The first four must outlive the sweep.
  void begin(const Sweep& sweep, const Kernels& kernels, const RasterParams& raster, ActivePolygonTable& faces,
             SBuffer::Filter filter);
  const std::vector<OpenNode*>& roots() const { return roots_; }
  /// Frees the boxes that end at or above a row.
  void reclaim(int row);

  const BoxContent& contentOf(const ChildBox& box) { return box.opened() ? box.parent->contents[box.slot] : open(box); }

  // In a large scene, most of the time to open a box goes to waiting for memory. Each of these asks for what the one
  // before it points to.
  void prefetchRecord(const ChildBox& box) const;
  void prefetchMesh(const ChildBox& box) const;
  void prefetchVertices(const ChildBox& box) const;

  void takeCounters(Counters& counters);

 private:
  const Group& groupOf(const ChildBox& box) const { return *sweep_->scene->layers()[box.parent->tree->layer].group; }
  const Instance* closedInstance(const ChildBox& box) const;
  const BoxContent& open(const ChildBox& box);
  bool draws(uint32_t layerIndex, uint32_t index) const;
  void addCloud(uint32_t layerIndex, uint32_t index, float mostNearness);
  BoxContent openInstance(const PlacedTree& layerTree, uint32_t index, int bottom, float nearest);
  BoxContent openBranch(const PlacedTree& tree, uint32_t index, int bottom, float nearest);
  OpenNode* openNode(const PlacedTree& tree, uint32_t index, int bottom);
  BoxContent activate(const PlacedMesh& placed, uint32_t firstCluster, uint32_t count, int bottom);

  const Sweep* sweep_ = nullptr;
  const Kernels* kernels_ = nullptr;
  const RasterParams* raster_ = nullptr;
  ActivePolygonTable* faces_ = nullptr;
  SBuffer::Filter filter_;
  std::vector<OpenNode*> roots_;
  BandPool<PlacedTree> trees_;
  BandPool<PointLevels> clouds_;
  BandPool<OpenNode> nodes_;
  uint64_t clustersSetUp_ = 0, coarseClusters_ = 0;
};

}  // namespace scancast
