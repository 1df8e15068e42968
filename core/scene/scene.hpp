// A snapshot of all that is drawn, and the surface ids that name its faces.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/geometry/polygon.hpp"
#include "core/scene/environment.hpp"
#include "core/scene/group.hpp"

namespace scancast {

/// Names a face within one scene: a cluster's number, then the face's place in it. Of two faces in one plane, the
/// one with the larger id shows.
using SurfaceId = uint32_t;
constexpr SurfaceId kNoSurface = 0;
/// Ids stay below 2^31, so that they compare as signed lanes.
constexpr uint32_t kMostClusters = (1U << (31 - kClusterFaceBits)) - 1;
/// Throws `Error` if there are more clusters than that.
void requireNumberable(uint64_t clusters);

/// A face of an instance. It is valid as long as its scene.
struct Face {
  const Instance* instance;
  const Cluster* cluster;
  uint32_t index;  ///< Within the cluster.

  const Mesh& mesh() const { return *instance->mesh; }
  std::array<uint32_t, 3> basis() const { return mesh().basis(*cluster, index); }
  ObjectNumber object() const {
    return instance->object == kManyObjects ? mesh().objects[basis()[0]] : instance->object;
  }
  dvec3 worldPosition(uint32_t vertex) const { return transformPoint(instance->toWorld, mesh().position(vertex)); }
  /// Replaces `polygon` with the face's rings in world coordinates.
  void worldPolygon(Polygon& polygon) const;
  /// Its world plane, with a unit normal towards its front.
  dvec4 worldPlane() const;
};

/// A group as one scene sees it.
struct Layer {
  std::shared_ptr<const Group> group;
  std::shared_ptr<const ObjectMask> hidden;  ///< What edits took out. May be null.
  uint32_t firstCluster = 0;
  std::shared_ptr<const ObjectMask> mask;  ///< The scene's.

  bool hidesAny() const { return hidden || mask; }
  bool hides(ObjectNumber object) const { return (hidden && hidden->has(object)) || (mask && mask->has(object)); }
  /// A pack shows even if some of its objects do not.
  bool shows(uint32_t instance) const { return !hidesAny() || !hides(group->instances()[instance].object); }
  bool shows(const Face& face) const { return !hidesAny() || !hides(face.object()); }
  SurfaceId surface(uint32_t instance, uint32_t cluster, uint32_t face = 0) const {
    return (firstCluster + group->firstCluster(instance) + cluster) << kClusterFaceBits | face;
  }
};

/// An immutable snapshot of all that is drawn. A changed scene is a new one that shares what was not touched.
class Scene {
 public:
  Scene(std::shared_ptr<const Group> model, Environment environment);

  /// Adds instances. Small additions are merged as they pile up, so that layers stay few.
  Scene with(std::vector<Instance> instances) const;
  /// Adds a group as a layer of its own, for what changes with every frame. Other faces keep their ids.
  Scene withGroup(std::shared_ptr<const Group> group) const;
  /// Leaves out all instances of an object. Other faces keep their ids.
  Scene without(ObjectNumber object) const;
  /// Leaves out the objects in one view's mask, in place of any mask before. Faces keep their ids. Null shows all.
  Scene masked(std::shared_ptr<const ObjectMask> mask) const;
  /// Adds a group that belongs to the objects of a layer, and is hidden with them. Other faces keep their ids.
  Scene withCompanion(std::shared_ptr<const Group> group, const Layer& layer) const;

  /// The first is the imported model.
  const std::vector<Layer>& layers() const { return layers_; }
  const std::shared_ptr<const ObjectMask>& mask() const { return layers_[0].mask; }
  const Environment& environment() const { return *environment_; }
  /// Holds all that shows. It does not shrink when objects are left out.
  const Box& bounds() const { return bounds_; }
  const Derived& derived() const { return derived_; }

  Face face(SurfaceId surface) const {
    const uint32_t number = surface >> kClusterFaceBits;
    const Layer& layer = layers_.size() == 1 || number < layers_[1].firstCluster ? layers_[0] : layerOf(number);
    const uint32_t cluster = number - layer.firstCluster, owner = layer.group->clusterOwner(cluster);
    const Instance& instance = layer.group->instances()[owner];
    return {&instance, &instance.mesh->clusters[cluster - layer.group->firstCluster(owner)],
            surface & (kClusterFaces - 1)};
  }

 private:
  const Layer& layerOf(uint32_t cluster) const;
  void append(std::shared_ptr<const Group> group);

  std::vector<Layer> layers_;
  std::shared_ptr<const Environment> environment_;
  Box bounds_;
  Derived derived_;
};

/// Calls `visit(SurfaceId, Face)` for each exact face of one instance, but not for points, nor for hidden objects in
/// a pack.
template <class Visit>
void forEachFace(const Layer& layer, uint32_t index, Visit visit) {
  const Instance& instance = layer.group->instances()[index];
  if (instance.mesh->isPointCloud()) return;
  const bool mixed = instance.object == kManyObjects;
  for (uint32_t number = 0; number < instance.mesh->exactClusters; ++number) {
    const Cluster& cluster = instance.mesh->clusters[number];
    for (uint32_t face = 0; face < cluster.faceCount; ++face) {
      const Face each{&instance, &cluster, face};
      if (!mixed || layer.shows(each)) visit(layer.surface(index, number, face), each);
    }
  }
}

/// Calls `visit(SurfaceId, Face)` for each exact face that shows.
template <class Visit>
void forEachFace(const Scene& scene, Visit visit) {
  for (const Layer& layer : scene.layers()) {
    for (uint32_t index = 0; index < layer.group->instances().size(); ++index) {
      if (layer.shows(index)) forEachFace(layer, index, std::ref(visit));
    }
  }
}

}  // namespace scancast
