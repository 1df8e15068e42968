#include "core/shading/daylight/surfaces.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory_resource>
#include <unordered_map>

#include "core/error.hpp"
#include "core/image/decode.hpp"
#include "core/visibility/common/convex_pieces.hpp"

namespace scancast {
namespace {

constexpr float kBrightestGlow = 24;

/// The mean colours of textures, for as many bytes of files as can be decoded in a moment.
class TextureMeans {
 public:
  vec4 of(const TextureUse& use) {
    if (!use.texture) return vec4(1);
    const auto [entry, isNew] = means_.try_emplace(use.texture.get(), vec4(0.4F, 0.4F, 0.4F, 0.6F));
    if (!isNew || use.texture->bytes.size() > bytesLeft_ || pixelsLeft_ <= 0) return entry->second;
    bytesLeft_ -= use.texture->bytes.size();
    try {
      entry->second = mean(decodeImage(use.texture->bytes, readImageHeader(use.texture->bytes).mostHalvings));
    } catch (const Error&) {
      entry->second = vec4(1);  // The surface shows its material's colour.
    }
    return entry->second;
  }

 private:
  vec4 mean(const Image& image) {
    pixelsLeft_ -= static_cast<int64_t>(image.pixels.size());
    vec4 sum(0);
    float count = 0;
    for (size_t index = 0; index < image.pixels.size(); index += (image.pixels.size() / 2048) | 1, ++count) {
      const auto channel = [&](int shift) { return static_cast<float>(image.pixels[index] >> shift & 255) / 255; };
      const float alpha = image.hasAlpha ? channel(24) : 1;
      sum += vec4(toLinear(channel(0)), toLinear(channel(8)), toLinear(channel(16)), 1) * alpha;
    }
    return sum.w > 0 ? vec4(vec3(sum) / sum.w, sum.w / count) : vec4(0);
  }

  std::map<const Texture*, vec4> means_;
  size_t bytesLeft_ = 24 << 20;
  int64_t pixelsLeft_ = 64 << 20;
};

class SurfaceCollector {
 public:
  SurfaceCollector(const dmat4& transform, double grain) : transform_(transform), perGrain_(1 / grain) {}

  void add(SurfaceId surface, const Face& face) {
    surface_ = surface;
    if (face.instance != instance_) begin(*face.instance);
    if (solidShare_ <= 0 || surfaces.triangles.size() > Surfaces::kMostTriangles) return;
    const Mesh& mesh = face.mesh();
    vec3 albedo = albedo_;
    if (!mesh.colors.empty()) {
      const auto& stored = mesh.colors[face.basis()[0]];
      const vec3 root = vec3(stored[0], stored[1], stored[2]) / 255.0F;
      albedo *= root * root;
    }
    for (int channel = 0; channel < 3; ++channel) {
      colour_.albedo[channel] = static_cast<uint8_t>(std::lround(std::clamp(albedo[channel], 0.0F, 1.0F) * 255));
    }
    if (face.cluster->polygons) return addPolygon(face);
    const auto [a, b, c] = face.basis();
    addTriangle({vertex(mesh.position(a)), vertex(mesh.position(b)), vertex(mesh.position(c))});
  }

  Surfaces surfaces;
  bool mirrors = false;

 private:
  void begin(const Instance& instance) {
    instance_ = &instance;
    placed_ = transform_ * instance.toWorld;
    const Material& material = *instance.material;
    mirrors |= material.roughness < Surfaces::kRoughestMirror || material.metalRoughnessMap.texture;
    solidShare_ = 0;
    if (material.alphaMode == AlphaMode::Blend) return;
    const vec4 colour = material.baseColor * means_.of(material.baseColorMap);
    albedo_ = colour;
    solidShare_ = material.opaque() ? 1 : colour.w * (material.opacityMap.texture ? 0.6F : 1);
    vec3 glow = material.emission;
    if (glow != vec3(0))
      glow = glm::min(glow * vec3(means_.of(material.emissionMap)) * Surfaces::kGlowGain, kBrightestGlow);
    std::vector<vec3>& glows = surfaces.glows;
    if (glows.size() < 256 && std::ranges::count(glows, glow) == 0) glows.push_back(glow);
    const auto nearest =
        std::ranges::min_element(glows, {}, [&](const vec3& each) { return glm::distance(each, glow); });
    colour_.glow = static_cast<uint8_t>(nearest - glows.begin());
  }

  uint32_t vertex(const dvec3& inMesh) {
    const dvec3 point = transformPoint(placed_, inMesh);
    const glm::i64vec3 cube(glm::clamp(glm::floor(point * perGrain_ + 0.37), -1e18, 1e18));
    const uint64_t key = (static_cast<uint64_t>(cube.x) * 0x9E3779B97F4A7C15 + cube.y) * 0xC2B2AE3D27D4EB4F + cube.z;
    const auto [entry, isNew] = numbers_.try_emplace(key, surfaces.vertices.size());
    if (isNew) surfaces.vertices.emplace_back(point);
    return entry->second;
  }

  void addTriangle(const glm::uvec3& corners) {
    if (corners.x == corners.y || corners.y == corners.z || corners.z == corners.x) return;
    owed_ += solidShare_;
    if (owed_ < 1) return;
    owed_ -= 1;
    surfaces.triangles.push_back(corners);
    surfaces.colours.push_back(colour_);
    surfaces.ids.push_back(surface_);
  }

  void addPolygon(const Face& face) {
    const Mesh& mesh = face.mesh();
    const auto [a, b, c] = face.basis();
    const dvec3 corner = mesh.position(a), side = dvec3(mesh.position(b)) - corner;
    const dvec3 normal = glm::cross(side, dvec3(mesh.position(c)) - corner);
    if (!(glm::length(normal) > 0)) return;
    const dvec3 across = glm::normalize(side), along = glm::normalize(glm::cross(normal, side));
    mesh.outline(*face.cluster, face.index, outline_);
    flat_.ends = outline_.ends;
    flat_.points.clear();
    for (const dvec3& point : outline_.points) {
      flat_.points.emplace_back(glm::dot(point - corner, across), glm::dot(point - corner, along));
    }
    Budget steps("daylight", 4'000'000, "edges");
    try {
      splitIntoConvexPieces(flat_, pieces_, steps);
    } catch (const Error&) {
      return;  // A polygon as intricate as lace lets the light through.
    }
    const auto lifted = [&](const dvec2& point) { return vertex(corner + across * point.x + along * point.y); };
    for (size_t piece = 0; piece < pieces_.ends.size(); ++piece) {
      const std::span<const dvec2> ring = pieces_.ring(piece);
      for (size_t index = 2; index < ring.size(); ++index) {
        addTriangle({lifted(ring[0]), lifted(ring[index - 1]), lifted(ring[index])});
      }
    }
  }

  dmat4 transform_, placed_{1};
  double perGrain_;
  TextureMeans means_;
  std::pmr::monotonic_buffer_resource arena_;
  std::pmr::unordered_map<uint64_t, uint32_t> numbers_{&arena_};
  const Instance* instance_ = nullptr;
  SurfaceId surface_ = kNoSurface;
  vec3 albedo_{0};
  Surfaces::Colour colour_{};
  float solidShare_ = 0, owed_ = 0;
  Polygon outline_;
  Rings<dvec2> flat_, pieces_;
};

}  // namespace

Surfaces collectSurfaces(const Scene& scene, const dmat4& transform, double grain) {
  SurfaceCollector collector(transform, grain);
  const Layer& model = scene.layers()[0];
  const uint32_t modelEnd = model.firstCluster + model.group->clusterCount();
  forEachFace(scene, [&](SurfaceId surface, const Face& face) {
    collector.add(surface >> kClusterFaceBits < modelEnd ? surface : kNoSurface, face);
  });
  if (!collector.mirrors) collector.surfaces.ids = std::vector<SurfaceId>();
  if (collector.surfaces.triangles.size() > Surfaces::kMostTriangles) return {};
  return std::move(collector.surfaces);
}

}  // namespace scancast
