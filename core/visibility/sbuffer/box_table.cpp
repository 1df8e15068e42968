#include "core/visibility/sbuffer/box_table.hpp"

#include <cmath>
#include <utility>

#include "core/visibility/sbuffer/prefetch.hpp"

namespace scancast {
namespace {

void prefetchCluster(const Mesh& mesh, const Cluster& cluster) {
  for (const auto& axis : {mesh.x, mesh.y, mesh.z})
    prefetch(&axis[cluster.firstVertex], sizeof(float) * std::min<size_t>(cluster.vertexCount, kClusterVertices));
  if (cluster.polygons || mesh.corners.empty()) return;
  prefetch(&mesh.corners[size_t{3} * cluster.firstFace], size_t{3} * cluster.faceCount);
  prefetch(&mesh.representatives[cluster.firstFace], cluster.faceCount);
}

}  // namespace

void BoxTable::begin(const Sweep& sweep, const Kernels& kernels, const RasterParams& raster, ActivePolygonTable& faces,
                     SBuffer::Filter filter) {
  sweep_ = &sweep;
  kernels_ = &kernels;
  raster_ = &raster;
  faces_ = &faces;
  filter_ = std::move(filter);
  reclaim(std::numeric_limits<int>::max());
  roots_.clear();
  const std::vector<Layer>& layers = sweep.scene->layers();
  for (uint32_t index = 0; index < layers.size(); ++index) {
    const Group& group = *layers[index].group;
    for (const uint32_t cloud : group.clouds()) addCloud(index, cloud, 1);
    if (group.tree().empty()) continue;
    const float beyond = filter_ ? 0 : crowdNearness(sweep, group);
    if (const std::optional<uint32_t> crowd = group.crowd(); crowd && beyond > 0) addCloud(index, *crowd, beyond);
    PlacedTree& tree = trees_.lend(raster.range.bottom);
    tree = {.nodes = group.tree(), .layer = index, .crowdNearness = beyond};
    static_cast<MeshProjection&>(tree.placed) = MeshProjection(sweep, translation(group.origin()));
    tree.unprojection = unprojectionOf(tree.placed);
    roots_.push_back(openNode(tree, 0, raster.range.bottom));
  }
}

bool BoxTable::draws(uint32_t layerIndex, uint32_t index) const {
  const Layer& layer = sweep_->scene->layers()[layerIndex];
  if (!layer.shows(index) || (filter_ && !filter_(layerIndex, index))) return false;
  return sweep_->transparency != Transparency::Skip || layer.group->instances()[index].material->opaque();
}

/// A cloud has a root of its own, because its discs reach beyond any box that a layer's tree could hold.
void BoxTable::addCloud(uint32_t layerIndex, uint32_t index, float mostNearness) {
  if (!draws(layerIndex, index)) return;
  const Layer& layer = sweep_->scene->layers()[layerIndex];
  const int bottom = raster_->range.bottom;
  const PlacedMesh placed(*sweep_, layer, index);
  const PointLevels& levels = clouds_.lend(bottom) =
      PointLevels(*sweep_, layer.group->instances()[index], mostNearness);
  PlacedTree& tree = trees_.lend(bottom);
  tree = {.nodes = placed.mesh->tree,
          .placed = placed,
          .unprojection = unprojectionOf(placed),
          .layer = layerIndex,
          .points = &levels};
  roots_.push_back(openNode(tree, 0, bottom));
}

void BoxTable::reclaim(int row) {
  clouds_.reclaim(row);
  trees_.reclaim(row);
  nodes_.reclaim(row);
}

void BoxTable::prefetchRecord(const ChildBox& box) const {
  if (box.opened()) {
    const auto [node, faces] = box.parent->contents[box.slot];
    if (node) prefetch(node, sizeof(OpenNode) - sizeof(ScreenBoxes) + sizeof(Extents));
    if (faces) prefetch(faces, sizeof(ActiveFaces));
    return;
  }
  const PlacedTree& tree = *box.parent->tree;
  if (!box.isLeaf()) return prefetch(&tree.nodes[box.index()], sizeof(TreeNode));
  if (box.inMesh()) return prefetchCluster(*tree.placed.mesh, tree.placed.mesh->clusters[box.index()]);
  prefetch(closedInstance(box), sizeof(Instance));
  prefetch(&groupOf(box).firstClusters()[box.index()], 1);
}

void BoxTable::prefetchMesh(const ChildBox& box) const {
  if (const Instance* instance = closedInstance(box)) {
    prefetch(instance->mesh.get(), sizeof(Mesh));
  }
}

void BoxTable::prefetchVertices(const ChildBox& box) const {
  if (const Instance* instance = closedInstance(box)) {
    const Mesh& mesh = *instance->mesh;
    if (mesh.tree.empty()) {
      // Its cluster, coordinates and corners follow one another.
      const size_t bytes =
          sizeof(Cluster) + 3 * mesh.x.size_bytes() + mesh.corners.size() + mesh.representatives.size();
      return prefetch(mesh.clusters.data(), std::min<size_t>(bytes, 2048));
    }
    prefetch(mesh.clusters.data(), 1);
    prefetch(mesh.tree.data(), sizeof(TreeNode));
    prefetch(mesh.levels.data(), sizeof(DetailLevels));
  }
}

void BoxTable::takeCounters(Counters& counters) {
  counters["clusters_set_up"] += std::exchange(clustersSetUp_, 0);
  if (coarseClusters_) counters["coarse_clusters"] += std::exchange(coarseClusters_, 0);
}

const Instance* BoxTable::closedInstance(const ChildBox& box) const {
  return box.opened() || !box.isLeaf() || box.inMesh() ? nullptr : &groupOf(box).instances()[box.index()];
}

const BoxContent& BoxTable::open(const ChildBox& box) {
  OpenNode& parent = *box.parent;
  BoxContent& content = parent.contents[box.slot];
  parent.opened |= 1U << box.slot;
  const PlacedTree& tree = *parent.tree;
  const int bottom = parent.boxes.bottom[box.slot];
  const float nearest = parent.boxes.nearest[box.slot];
  if (!box.isLeaf()) return content = openBranch(tree, box.index(), bottom, nearest);
  if (tree.points)
    return content = {.faces = &faces_->activatePoints(tree.placed, *tree.points, box.index(), 1, bottom, nearest)};
  if (box.inMesh()) return content = activate(tree.placed, box.index(), 1, bottom);
  content = openInstance(tree, box.index(), bottom, nearest);
  if (!content.node && !content.faces) parent.children &= ~(1U << box.slot);
  return content;
}

BoxContent BoxTable::openInstance(const PlacedTree& layerTree, uint32_t index, int bottom, float nearest) {
  const uint32_t layerIndex = layerTree.layer;
  const Layer& layer = sweep_->scene->layers()[layerIndex];
  const Instance& instance = layer.group->instances()[index];
  prefetch(instance.mesh.get(), sizeof(Mesh));
  if (!draws(layerIndex, index)) return {};
  const Mesh& mesh = *instance.mesh;

  mesh.tree.empty() ? prefetch(mesh.clusters.data(), 256) : prefetch(mesh.tree.data(), sizeof(TreeNode));
  const PlacedMesh placed(*sweep_, layer, index);
  if (mesh.tree.empty()) return activate(placed, 0, 1, bottom);
  PlacedTree& tree = trees_.lend(bottom);
  tree = {mesh.tree,
          placed,
          unprojectionOf(placed),
          layerIndex,
          largestScale(instance.toWorld),
          instance.inCrowd ? layerTree.crowdNearness : 0};
  return openBranch(tree, 0, bottom, nearest);
}

/// Takes the coarsest level of a node whose error is small enough, or else the node's children.
BoxContent BoxTable::openBranch(const PlacedTree& tree, uint32_t index, int bottom, float nearest) {
  if (tree.points) {
    if (const PointNode& node = tree.placed.mesh->pointNodes[index]; tree.points->suffices(node, nearest)) {
      return {.faces = &faces_->activatePoints(tree.placed, *tree.points, node.firstCluster, node.clusterCount, bottom,
                                               nearest)};
    }
  } else if (tree.placed.mesh && sweep_->detail > 0) {
    const Camera& camera = sweep_->camera;
    const double sampleSize = camera.sampleSize() * (camera.orthographic() ? 1 : camera.depth(nearest));
    const DetailLevels& levels = tree.placed.mesh->levels[index];
    for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
      if (level->clusterCount == 0 || level->error * tree.scale > sweep_->detail * sampleSize) continue;
      coarseClusters_ += level->clusterCount;
      const auto clusters = tree.placed.mesh->clusters.subspan(level->firstCluster, level->clusterCount);
      for (const Cluster& cluster : clusters.first(std::min<size_t>(clusters.size(), 8)))
        prefetchCluster(*tree.placed.mesh, cluster);
      return activate(tree.placed, level->firstCluster, level->clusterCount, bottom);
    }
  }
  return {.node = openNode(tree, index, bottom)};
}

OpenNode* BoxTable::openNode(const PlacedTree& tree, uint32_t index, int bottom) {
  OpenNode& open = nodes_.lend(bottom);
  const TreeNode& own = tree.nodes[index];
  std::ranges::copy(own.child, open.child);
  open.tree = &tree;
  open.boxes.unprojection = &tree.unprojection;
  const auto project = [&](const TreeNode& node) {
    return kernels_->projectBoxes(*raster_, tree.placed.projection, node, open.boxes);
  };
  open.children = tree.points ? project(tree.points->widened(tree.placed, index)) : project(own);
  if (tree.crowdNearness > 0) {
    const uint32_t inCrowd = tree.placed.mesh ? ~0U : sweep_->scene->layers()[tree.layer].group->crowdSlots()[index];
    for (uint32_t slot = 0; slot < own.count; ++slot) {
      if (open.boxes.nearest[slot] < tree.crowdNearness) open.children &= ~(inCrowd & 1U << slot);
    }
  }
  open.shown = open.opened = 0;
  return &open;
}

BoxContent BoxTable::activate(const PlacedMesh& placed, uint32_t firstCluster, uint32_t count, int bottom) {
  clustersSetUp_ += count;
  return {.faces = &faces_->activate(placed, firstCluster, count, bottom)};
}

}  // namespace scancast
