#include "tests/core/engines/hard_scenes.hpp"

#include <glm/ext/matrix_transform.hpp>
#include <map>
#include <numbers>

#include <utility>

#include "tests/support/models.hpp"

namespace scancast {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

MeshData faceMesh(const std::vector<dvec3>& outline) {
  return models::polygon({outline});
}

dmat4 scaled(const dvec3& centre, const dvec3& radii) {
  return glm::scale(translation(centre), radii);
}

/// Fills a model with things about the origin, within 2 or so.
class Composer : public models::Dice {
 public:
  explicit Composer(unsigned seed) : Dice(seed) {
    pose.eye = glm::normalize(point(1)) * 5.0;
    pose.ortho = seed % 3 == 2 ? 5 : 0;
  }

  ModelData model;
  Pose pose;

  dmat4 turned(const dvec3& centre) {
    const double angle = between(0, kTurn);
    return glm::rotate(translation(centre), angle, point(1));
  }

  void triangles(int count, double spread, double size) {
    MeshData mesh;
    for (int index = 0; index < count; ++index) {
      const dvec3 centre = point(spread);
      for (int corner = 0; corner < 3; ++corner) {
        mesh.triangles.push_back(mesh.positions.size());
        mesh.positions.push_back(centre + point(size));
      }
    }
    addObject(model, mesh);
  }

  /// Boxes that fill cells of a grid, and a wedge that lies on a box with its broad side.
  void touching(const dmat4& place) {
    for (int cell = 0; cell < 27; ++cell) {
      const glm::ivec3 at(cell % 3 - 1, cell / 3 % 3 - 1, cell / 9 - 1);
      if (between(0, 1) < 0.5 || cell == 22) addObject(model, cubeMesh(), place * scaled(at, dvec3(0.5)));
    }
    MeshData wedge;
    wedge.positions = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, -1, 1}, {0, 1, 1}};
    for (const std::vector<uint32_t>& face :
         {std::vector<uint32_t>{3, 2, 1, 0}, {0, 1, 4}, {2, 3, 5}, {1, 2, 5, 4}, {3, 0, 4, 5}}) {
      wedge.addFace(face);
    }
    addObject(model, wedge, place * scaled({0, 0, 1.5}, {0.4, 0.4, 0.1}));
  }

  /// Triangles between the points of a small lattice share corners, edges and planes, and pass through one another's.
  void lattice(unsigned seed) {
    if (seed % 2) pose.eye = seed % 4 == 1 ? dvec3(0, 0, 4) : dvec3(2.5);
    triangles(30, 0, 1.5);
    for (dvec3& position : model.meshes.back().positions) position = glm::round(position);
  }

  void coplanar() {
    for (int plane = 0; plane < 2; ++plane) {
      const dmat4 place = turned(point(0.5));
      for (int index = 0; index < 5; ++index) {
        const dvec3 centre = point(1) * dvec3(1, 1, 0);
        addObject(model, models::square(1, 0), place * scaled(centre, dvec3(between(0.2, 1.2))));
      }
    }
    const dmat4 twice = turned(point(1)) * scaled(dvec3(0), dvec3(0.4));
    for (int copy = 0; copy < 2; ++copy) addObject(model, cubeMesh(), twice);
  }

  /// Faces in planes through the eye, among boxes whose edges fall on the centres of samples.
  void edgeOn() {
    pose.eye = {0.5, 0.5, 5};
    pose.target = {0.5, 0.5, 0};
    touching(dmat4(1));
    for (int index = 0; index < 6; ++index) {
      const dvec3 first = point(2), second = point(2);
      const dvec3 sight = pose.ortho > 0 ? dvec3(0, 0, 2) : (pose.eye - first) * 0.4;
      addObject(model, faceMesh({first, second, first + sight}));
    }
  }

  /// Slats, each of which lies over the next.
  void cyclic(int count) {
    pose.eye = point(0.5) + dvec3(0, 0, 5);
    const MeshData slat = faceMesh({{-2.2, 0.5, -0.5}, {2.2, 0.5, 0.5}, {2.2, 0.9, 0.5}, {-2.2, 0.9, -0.5}});
    for (int index = 0; index < count; ++index) {
      addObject(model, slat, glm::rotate(dmat4(1), kTurn * index / count, dvec3(0, 0, 1)));
    }
  }

  std::vector<dvec3> star(int corners, int stride, double inner, double outer) {
    std::vector<dvec3> ring;
    for (int index = 0; index < corners; ++index) {
      const double angle = kTurn * index * stride / corners;
      ring.push_back(dvec3(std::cos(angle), std::sin(angle), 0) * between(inner, outer));
    }
    return ring;
  }

  /// Jagged outlines with holes, and a pentagram, which crosses itself.
  void concave() {
    for (int index = 0; index < 4; ++index) {
      const MeshData mesh = models::polygon({star(19, 1, 0.7, 2), star(7, -1, 0.2, 0.6)});
      addObject(model, mesh, turned(point(1)));
    }
    addObject(model, faceMesh(star(5, 2, 1.5, 2)), turned(point(1)));
  }

  /// Solids in the cells of a grid. With a radius above a half they reach into each other.
  void solids(double radius) {
    for (int cell = 0; cell < 27; ++cell) {
      const glm::ivec3 at(cell % 3 - 1, cell / 3 % 3 - 1, cell / 9 - 1);
      const dvec3 radii = (point(0.2) + 0.8) * radius * (cell % 3 ? 1 : 0.57) * dvec3(cell % 2 ? -1 : 1, 1, 1);
      addObject(model, cell % 3 ? icosphereMesh(cell % 9 == 1) : cubeMesh(), turned(at) * scaled(dvec3(0), radii));
    }
  }

  /// One-sided faces, some of them mirrored, in a room that shows only its inside.
  void oneSided() {
    model.materials.emplace_back().twoSided = false;
    triangles(20, 2, 1);
    addObject(model, model.meshes.back(), scaled(dvec3(0), {-1, 1, 1}));
    solids(0.4);
    MeshData room = icosphereMesh(0);
    std::ranges::reverse(room.triangles);
    addObject(model, room, scaled(dvec3(0), dvec3(2.5)));
  }

  void compose(Hard kind, unsigned seed) {
    switch (kind) {
      case Hard::Random:
        return triangles(150, 2, 0.5);
      case Hard::Intersecting:
        return triangles(25, 0.5, 2);
      case Hard::Touching:
        if (seed % 2) pose.eye = point(0.2) + dvec3(0, 0, 5);
        return touching(seed % 2 ? dmat4(1) : turned(dvec3(0)));
      case Hard::Coplanar:
        return coplanar();
      case Hard::Lattice:
        return lattice(seed);
      case Hard::EdgeOn:
        return edgeOn();
      case Hard::Cyclic:
        return cyclic(3 + seed % 4);
      case Hard::NearClipped:
        pose.eye = point(1);
        triangles(6, 2, 4);
        return solids(0.45);
      case Hard::Concave:
        return concave();
      case Hard::OneSided:
        return oneSided();
      case Hard::Solids:
        return solids(0.5);
      case Hard::OverlappingSolids:
        return solids(1);
      case Hard::Sectioned:
      case Hard::Edited:
      case Hard::Far:
        triangles(8, 2, 1.5);
        return solids(0.5);
    }
  }

  /// To where map coordinates would put it.
  void moveFar() {
    const dvec3 offset(2600000, 1200000, 400);
    for (ObjectData& object : model.objects) object.parts[0].transform[3] += dvec4(offset, 0);
    pose.eye += offset;
    pose.target += offset;
  }
};

}  // namespace

Sweep hardSweep(Hard kind, unsigned seed) {
  Composer composer(seed);
  composer.compose(kind, seed);
  if (kind == Hard::Far) composer.moveFar();
  Sweep sweep = sweepOf(composer.model, composer.pose, 75, 55);
  if (kind == Hard::Sectioned) sweep.section = dvec4(glm::normalize(composer.pose.eye + composer.point(2)), -0.3);
  if (kind == Hard::OneSided) sweep.backFaces = seed % 4 == 3;
  if (kind == Hard::Edited) {
    Instance added = sweep.scene->layers()[0].group->instances().back();
    added.toWorld = scaled(composer.point(1), dvec3(1.2));
    added.object = 1000;
    sweep.scene = std::make_shared<Scene>(sweep.scene->without(3).without(14).without(27).with({added}));
  }
  return sweep;
}

MeshData cubeMesh() {
  MeshData mesh;
  for (int corner = 0; corner < 8; ++corner) mesh.positions.push_back(Box{dvec3(-1), dvec3(1)}.corner(corner));
  constexpr std::array<uint32_t, 4> kFaces[] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                                {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
  for (const auto& face : kFaces) mesh.addFace(face);
  return mesh;
}

MeshData icosphereMesh(int splits) {
  MeshData mesh;
  // Two poles, and a zigzag of ten vertices between them.
  for (uint32_t index = 0; index < 10; ++index) {
    const double angle = kTurn * index / 10;
    mesh.positions.push_back(glm::normalize(dvec3(std::cos(angle), std::sin(angle), index % 2 ? -0.5 : 0.5)));
    const uint32_t next = (index + 1) % 10, after = (index + 2) % 10;
    if (index % 2) {
      mesh.triangles.insert(mesh.triangles.end(), {index, after, next, index, 11, after});
    } else {
      mesh.triangles.insert(mesh.triangles.end(), {index, next, after, index, after, 10});
    }
  }
  mesh.positions.insert(mesh.positions.end(), {{0, 0, 1}, {0, 0, -1}});
  for (int split = 0; split < splits; ++split) {
    std::map<std::pair<uint32_t, uint32_t>, uint32_t> middles;
    const auto middle = [&](uint32_t from, uint32_t to) {
      const auto [place, added] = middles.emplace(std::minmax(from, to), mesh.positions.size());
      if (added) mesh.positions.push_back(glm::normalize(mesh.positions[from] + mesh.positions[to]));
      return place->second;
    };
    const std::vector<uint32_t> coarse = std::exchange(mesh.triangles, {});
    for (size_t first = 0; first < coarse.size(); first += 3) {
      const uint32_t a = coarse[first], b = coarse[first + 1], c = coarse[first + 2];
      const uint32_t ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
      mesh.triangles.insert(mesh.triangles.end(), {a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca});
    }
  }
  return mesh;
}

void addObject(ModelData& model, MeshData mesh, const dmat4& transform, uint32_t material) {
  const PartData part{static_cast<uint32_t>(model.meshes.size()), material, transform};
  model.objects.push_back({"object " + std::to_string(model.objects.size()), {part}});
  model.meshes.push_back(std::move(mesh));
}

Sweep sweepOf(ModelData model, const Pose& pose, int width, int height) {
  if (model.materials.empty()) model.materials.emplace_back();
  model.start = pose;
  const std::shared_ptr<const Scene> scene = prepareModel(std::move(model)).scene;
  return {scene, Camera(pose, width, height, scene->bounds())};
}

}  // namespace scancast
