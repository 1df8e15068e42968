// Draws as a careful OpenGL program would: one buffer for each material, those outside the view left out, the rest
// near to far, with bilinear samples of the nearest mip level and one light. It blends nothing.
#include "tests/bench/frames/llvmpipe.hpp"

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

#include <algorithm>
#include <glm/gtc/matrix_transform.hpp>
#include <map>
#include <stdexcept>

#include "core/image/decode.hpp"
#include "tests/bench/frames/steps.hpp"

namespace scancast::bench {
namespace {

constexpr const char* kVertexShader = R"(#version 120
  varying vec3 normal;
  varying vec2 uv;
  void main() {
    gl_Position = ftransform();
    normal = gl_Normal;
    uv = gl_MultiTexCoord0.xy;
  })";
constexpr const char* kFragmentShader = R"(
  varying vec3 normal;
  varying vec2 uv;
  uniform vec4 color;
  uniform sampler2D picture;
  void main() {
    gl_FragColor = color * (0.6 + 0.4 * normalize(normal).y);
  #ifdef TEXTURED
    gl_FragColor *= texture2D(picture, uv);
  #endif
  })";

/// In the order of `GL_T2F_N3F_V3F`.
struct Vertex {
  vec2 uv;
  vec3 normal, position;
};

struct Batch {
  std::vector<Vertex> vertices;
  std::vector<GLuint> indices;
  Box bounds;
  vec4 color{1};
  GLuint array = 0, texture = 0;
};

/// Triangles only: a polygon becomes its outline's, without holes.
void addInstance(Batch& batch, const Instance& instance, const dvec3& origin) {
  const Mesh& mesh = *instance.mesh;
  const TextureMapping& mapping = instance.material->baseColorMap;
  const auto base = static_cast<GLuint>(batch.vertices.size());
  const Cluster& last = mesh.clusters[mesh.exactClusters - 1];
  for (uint32_t vertex = 0; vertex < last.firstVertex + last.vertexCount; ++vertex) {
    const vec3 uv(mesh.uvs[0].empty() ? vec2(0) : mesh.uvs[0][vertex], 1);
    batch.vertices.push_back({{glm::dot(mapping.uRow, uv), glm::dot(mapping.vRow, uv)},
                              mesh.normals.empty() ? glm::normalize(mesh.position(vertex)) : mesh.normal(vertex),
                              transformPoint(instance.toWorld, mesh.position(vertex)) - origin});
  }
  Polygon polygon;
  for (const Cluster& cluster : mesh.clusters.first(mesh.exactClusters)) {
    for (uint32_t face = 0; face < cluster.faceCount; ++face) {
      if (!cluster.polygons) {
        for (const uint32_t vertex : mesh.basis(cluster, face)) batch.indices.push_back(base + vertex);
        continue;
      }
      mesh.outline(cluster, face, polygon);
      const GLuint first = base + mesh.polygons[cluster.firstFace + face].firstVertex;
      for (const uint32_t corner : triangulate(polygon.ring(0))) batch.indices.push_back(first + corner);
    }
  }
  batch.bounds.add(instance.bounds());
}

void upload(Batch& batch, const Material& material) {
  batch.color = vec4(toSrgb(material.baseColor.r), toSrgb(material.baseColor.g), toSrgb(material.baseColor.b), 1);
  std::array<GLuint, 2> buffers{};
  glGenBuffers(2, buffers.data());
  glGenVertexArrays(1, &batch.array);
  glBindVertexArray(batch.array);
  glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
  glBufferData(GL_ARRAY_BUFFER, std::span(batch.vertices).size_bytes(), batch.vertices.data(), GL_STATIC_DRAW);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
  glBufferData(GL_ELEMENT_ARRAY_BUFFER, std::span(batch.indices).size_bytes(), batch.indices.data(), GL_STATIC_DRAW);
  glInterleavedArrays(GL_T2F_N3F_V3F, 0, nullptr);
  if (!material.baseColorMap.texture) return;
  const Image image = decodeImage(material.baseColorMap.texture->bytes);
  glGenTextures(1, &batch.texture);
  glBindTexture(GL_TEXTURE_2D, batch.texture);
  glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image.width, image.height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               image.pixels.data());
}

GLuint linkProgram(const char* preamble) {
  const GLuint program = glCreateProgram();
  const auto attach = [program](GLenum kind, const std::vector<const char*>& sources) {
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, static_cast<GLsizei>(sources.size()), sources.data(), nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  };
  attach(GL_VERTEX_SHADER, {kVertexShader});
  attach(GL_FRAGMENT_SHADER, {"#version 120\n", preamble, kFragmentShader});
  glLinkProgram(program);
  glUseProgram(program);
  if (glGetError() != GL_NO_ERROR) throw std::runtime_error("OpenGL refused the benchmark's program");
  return program;
}

class LlvmpipeRenderer {
 public:
  explicit LlvmpipeRenderer(const Scene& scene) : bounds_(scene.bounds()) {
    if (!OSMesaMakeCurrent(context_.get(), pixels_.data(), GL_UNSIGNED_BYTE, kWidth, kHeight)) {
      throw std::runtime_error("OSMesa gave no context");
    }
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    glEnable(GL_DEPTH_TEST);
    programs_ = {linkProgram(""), linkProgram("#define TEXTURED\n")};
    std::map<const Material*, Batch> byMaterial;
    for (const Instance& instance : scene.layers()[0].group->instances()) {
      if (!instance.mesh->isPointCloud()) addInstance(byMaterial[instance.material.get()], instance, bounds_.centre());
    }
    for (auto& [material, batch] : byMaterial) upload(batches_.emplace_back(std::move(batch)), *material);
  }

  void draw(const Pose& pose) {
    const dvec3 origin = bounds_.centre();
    const dmat4 matrix =
        glm::infinitePerspective(glm::radians(pose.fov), double{kWidth} / kHeight, bounds_.diagonal() / 1000) *
        glm::lookAt(pose.eye - origin, pose.target - origin, pose.up);
    glLoadMatrixd(&matrix[0].x);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    const Camera camera(pose, kWidth, kHeight, bounds_);
    std::ranges::sort(batches_, {}, [&](const Batch& batch) { return glm::distance(batch.bounds.centre(), pose.eye); });
    for (const Batch& batch : batches_) {
      if (camera.cover(batch.bounds).empty()) continue;
      const GLuint program = programs_[batch.texture != 0];
      glUseProgram(program);
      glUniform4fv(glGetUniformLocation(program, "color"), 1, &batch.color.r);
      glBindTexture(GL_TEXTURE_2D, batch.texture);
      glBindVertexArray(batch.array);
      glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(batch.indices.size()), GL_UNSIGNED_INT, nullptr);
    }
    glFinish();
    bytes_.clear();
    jpeg_.begin(kWidth, kHeight, kQuality, bytes_);
    for (int top = 0; top < kHeight; top += kBandRows)
      jpeg_.write({&pixels_[top * kStride], kStride, kWidth, kBandRows});
  }

 private:
  static constexpr size_t kStride = size_t{4} * kWidth;

  Box bounds_;
  std::vector<uint8_t> pixels_ = std::vector<uint8_t>(kStride * kHeight), bytes_;
  std::unique_ptr<osmesa_context, void (*)(OSMesaContext)> context_{
      OSMesaCreateContextExt(OSMESA_RGBA, 24, 0, 0, nullptr), OSMesaDestroyContext};
  std::array<GLuint, 2> programs_{};
  std::vector<Batch> batches_;
  JpegSink jpeg_;
};

}  // namespace

std::function<void(const Pose&)> makeLlvmpipeRenderer(const Scene& scene) {
  setenv("LP_NUM_THREADS", "0", 1);  // Its own threads would add to its CPU time.
  return [renderer = std::make_shared<LlvmpipeRenderer>(scene)](const Pose& pose) { renderer->draw(pose); };
}

}  // namespace scancast::bench
