// For each band, walks the scene's trees from near to far. A box that the band already hides is passed over, so the
// vertices in it are never touched. What has been projected or set up is kept until the sweep leaves it behind.
#include "core/visibility/sbuffer.hpp"

#include <cmath>
#include <utility>

#include "core/visibility/active_faces.hpp"
#include "core/visibility/depth_queue.hpp"

namespace scancast {
namespace {

/// A layer's tree or an instance's, on the screen.
struct PlacedTree {
  std::span<const TreeNode> nodes;
  PlacedMesh placed;  ///< Has no mesh for a layer, whose leaves are instances.
  BoxProjector boxes;
  uint32_t layer = 0;
  double scale = 1;  ///< World units for one of the mesh's, at most.
};

constexpr int kNarrowBox = 48;

struct OpenNode;

/// What a box turned out to hold, once it might show: further boxes, faces, or nothing to draw.
struct Content {
  OpenNode* node = nullptr;
  const ActiveFaces* faces = nullptr;
};

/// A tree node whose children's boxes are projected: the paper's polygon table, one level up.
struct OpenNode {
  Extents extents;
  const TreeNode* node;
  const PlacedTree* tree;
  uint32_t children;  ///< A bit for each that may show in some band.
  uint32_t opened;    ///< A bit for each whose content is known.
  Content contents[kLanes];
};

struct Child {
  OpenNode* parent;
  int slot;
};

/// In a large scene, most of the time to open a box goes to waiting for memory. This asks for all lines at once.
void prefetch(const void* start, size_t bytes) {
  for (size_t offset = 0; offset < bytes + 63; offset += 64)
    __builtin_prefetch(static_cast<const char*>(start) + offset);
  asm volatile("");  // Or GCC takes this for a function without effects, and drops its calls.
}

void prefetchCluster(const Mesh& mesh, const Cluster& cluster) {
  for (const auto& axis : {mesh.x, mesh.y, mesh.z})
    prefetch(&axis[cluster.firstVertex], sizeof(float) * std::min<size_t>(cluster.vertexCount, kClusterVertices));
  if (!cluster.polygons) prefetch(&mesh.corners[size_t{3} * cluster.firstFace], size_t{3} * cluster.faceCount);
}

Screen screenOf(const Sweep& sweep, const Rect& range) {
  const auto width = static_cast<float>(sweep.camera.width()), height = static_cast<float>(sweep.camera.height());
  const float size = std::max(width, height);
  return {width,
          height,
          size,
          0.002F + size * 2e-6F,
          sweep.coverageMasks ? 0.125F : 0.5F,
          range,
          sweep.camera.coplanarSteps(),
          sweep.coverageMasks};
}

}  // namespace

struct SBuffer::State {
  const Sweep* sweep = nullptr;
  Filter filter;
  const Kernels* kernels = nullptr;
  Screen screen{};
  std::vector<OpenNode*> roots;
  BandPool<PlacedTree> trees;
  BandPool<OpenNode> nodes;
  ActivePolygonTable table;
  DepthQueue<Child> queue;
  std::vector<Child> transparent;
  uint64_t boxTests = 0, clustersSetUp = 0, coarseClusters = 0;

  void begin(const Rect& range) {
    kernels = &visibilityKernels();
    screen = screenOf(*sweep, range);
    table.begin(*kernels, screen, sweep->camera);
    reclaim(std::numeric_limits<int>::max());
    roots.clear();
    const std::vector<Layer>& layers = sweep->scene->layers();
    for (uint32_t index = 0; index < layers.size(); ++index) {
      const Group& group = *layers[index].group;
      if (group.tree().empty()) continue;
      PlacedTree& tree = trees.lend(range.bottom);
      tree = {.nodes = group.tree(), .layer = index};
      static_cast<Placement&>(tree.placed) = Placement(*sweep, translation(group.origin()));
      tree.boxes = BoxProjector(tree.placed, screen);
      roots.push_back(openNode(tree, 0, range.bottom));
    }
    setDepthRange(layers[0].group->bounds());
  }

  void draw(Band& band) {
    screen.range.top = band.top;
    reclaim(band.top);
    queue.clear();
    transparent.clear();
    for (OpenNode* root : roots) enqueue(*root, band);
    for (Child child{}; queue.pop(child);) {
      if (!mayShow(child, band)) continue;
      const Content& content = contentOf(child);
      if (content.node) {
        enqueue(*content.node, band);
      } else if (content.faces && content.faces->opaque) {
        table.draw(*content.faces, band);
      } else if (content.faces) {
        transparent.push_back(child);
      }
    }
    // Only now is it known which fragments lie in front of all that is opaque.
    if (band.hasFragments()) kernels->pruneFragments(screen, band);
    for (const Child& child : transparent) table.draw(*contentOf(child).faces, band);
  }

  void reclaim(int row) {
    trees.reclaim(row);
    nodes.reclaim(row);
    table.reclaim(row);
  }

  void setDepthRange(const Box& bounds) {
    const Camera& camera = sweep->camera;
    const double middle = bounds.empty() ? 0 : glm::dot(bounds.centre() - camera.eye(), camera.forward());
    const double farthest = std::max(middle + bounds.diagonal() / 2, camera.nearDepth());
    const double nearest = std::max({middle - bounds.diagonal() / 2, farthest / 4096, camera.nearDepth()});
    queue.setRange(static_cast<float>(std::max(camera.nearness(farthest), 0.0)),
                   static_cast<float>(std::max(camera.nearness(nearest), 0.0)));
  }

  void enqueue(OpenNode& node, const Band& band) {
    for (uint32_t slots = node.children & kernels->inBand(node.extents, band.top); slots; slots &= slots - 1) {
      const int slot = std::countr_zero(slots);
      queue.push({&node, slot}, node.extents.nearest[slot]);
      // Within a mesh that shows, most boxes do.
      if (node.tree->placed.mesh && !(node.opened >> slot & 1)) prefetchContent(*node.tree, node.node->child[slot]);
    }
  }

  bool mayShow(const Child& child, const Band& band) {
    ++boxTests;
    const OpenNode& parent = *child.parent;
    const Extents& extents = parent.extents;
    const int slot = child.slot;
    Rect rect{extents.left[slot], extents.top[slot], extents.right[slot], extents.bottom[slot]};
    rect.left = kernels->firstOpenColumn(band, rect, extents.nearest[slot]);
    if (rect.empty()) return false;
    // A small box within a mesh that shows is cheaper to draw than to test further.
    if (parent.tree->placed.mesh && rect.width() <= kNarrowBox) return true;
    if (!parent.tree->placed.mesh && !(parent.opened >> slot & 1))
      prefetchContent(*parent.tree, parent.node->child[slot]);
    const vec2 about(extents.left[slot], band.top);
    return kernels->boxShows(band, rect, parent.tree->boxes.sidesOf(*parent.node, slot, about, extents.nearest[slot]));
  }

  void prefetchContent(const PlacedTree& tree, uint32_t child) const {
    const uint32_t index = child & ~TreeNode::kLeaf;
    if (index == child) return prefetch(&tree.nodes[index], sizeof(TreeNode));
    if (tree.placed.mesh) return prefetchCluster(*tree.placed.mesh, tree.placed.mesh->clusters[index]);
    prefetch(&sweep->scene->layers()[tree.layer].group->instances()[index], sizeof(Instance));
  }

  const Content& contentOf(const Child& child) {
    OpenNode& parent = *child.parent;
    const int slot = child.slot;
    Content& content = parent.contents[slot];
    if (parent.opened >> slot & 1) return content;
    parent.opened |= 1U << slot;
    const PlacedTree& tree = *parent.tree;
    const uint32_t index = parent.node->child[slot] & ~TreeNode::kLeaf;
    const int bottom = parent.extents.bottom[slot];
    const float nearest = parent.extents.nearest[slot];
    if (!(parent.node->child[slot] & TreeNode::kLeaf)) return content = openBranch(tree, index, bottom, nearest);
    if (tree.placed.mesh) return content = activate(tree.placed, index, 1, bottom);
    content = openInstance(tree.layer, index, bottom, nearest);
    if (!content.node && !content.faces) parent.children &= ~(1U << slot);
    return content;
  }

  Content openInstance(uint32_t layerIndex, uint32_t index, int bottom, float nearest) {
    const Layer& layer = sweep->scene->layers()[layerIndex];
    const Instance& instance = layer.group->instances()[index];
    prefetch(instance.mesh.get(), sizeof(Mesh));
    if (!layer.shows(index) || (filter && !filter(layerIndex, index))) return {};
    if (sweep->transparency == Transparency::Skip && !instance.material->opaque()) return {};
    prefetch(instance.mesh->clusters.data(), 256);
    const PlacedMesh placed(*sweep, instance, layer.surface(index, 0));
    if (instance.mesh->tree.empty()) return activate(placed, 0, 1, bottom);
    const dmat3 axes(instance.toWorld);
    const double scale =
        std::sqrt(std::max({glm::dot(axes[0], axes[0]), glm::dot(axes[1], axes[1]), glm::dot(axes[2], axes[2])}));
    PlacedTree& tree = trees.lend(bottom);
    tree = {instance.mesh->tree, placed, BoxProjector(placed, screen), layerIndex, scale};
    return openBranch(tree, 0, bottom, nearest);
  }

  /// Takes the coarsest level of a node whose error is small enough, or else the node's children.
  Content openBranch(const PlacedTree& tree, uint32_t index, int bottom, float nearest) {
    if (tree.placed.mesh && sweep->detail > 0) {
      const Camera& camera = sweep->camera;
      const double sampleSize = camera.sampleSize() * (camera.orthographic() ? 1 : camera.depth(nearest));
      const DetailLevels& levels = tree.placed.mesh->levels[index];
      for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
        if (level->clusterCount == 0 || level->error * tree.scale > sweep->detail * sampleSize) continue;
        coarseClusters += level->clusterCount;
        return activate(tree.placed, level->firstCluster, level->clusterCount, bottom);
      }
    }
    return {.node = openNode(tree, index, bottom)};
  }

  OpenNode* openNode(const PlacedTree& tree, uint32_t index, int bottom) {
    OpenNode& open = nodes.lend(bottom);
    open.node = &tree.nodes[index];
    open.tree = &tree;
    open.children = kernels->projectBoxes(screen, tree.placed.projection, *open.node, open.extents);
    open.opened = 0;
    return &open;
  }

  Content activate(const PlacedMesh& placed, uint32_t firstCluster, uint32_t count, int bottom) {
    clustersSetUp += count;
    return {.faces = &table.activate(placed, firstCluster, count, bottom)};
  }
};

SBuffer::SBuffer() : state_(std::make_unique<State>()) {}

SBuffer::~SBuffer() = default;

void SBuffer::begin(const Sweep& sweep, const Rect& range, Filter filter) {
  state_->sweep = &sweep;
  state_->filter = std::move(filter);
  // Whole bands, so that the last one does not depend on where the range ends.
  state_->begin({range.left, range.top, range.right, (range.bottom + kBandRows - 1) / kBandRows * kBandRows});
}

void SBuffer::draw(Band& band) {
  state_->draw(band);
}

void SBuffer::takeCounters(Counters& counters) {
  counters["box_tests"] += std::exchange(state_->boxTests, 0);
  counters["clusters_set_up"] += std::exchange(state_->clustersSetUp, 0);
  if (state_->coarseClusters) counters["coarse_clusters"] += std::exchange(state_->coarseClusters, 0);
}

}  // namespace scancast
