// What shading knows of each face: its planes on the screen, and the numbers of its material.
// Woo and Chall, "An Efficient Scanline Visibility Implementation", 4.1.
#pragma once

#include <array>
#include <deque>
#include <memory>
#include <unordered_map>
#include <utility>

#include "core/shading/look.hpp"
#include "core/shading/materials/packed_vector.hpp"
#include "core/shading/samples.hpp"
#include "core/shading/textures/textures.hpp"

namespace scancast {

/// What a face needs beyond a flat, matt colour. A batch runs only the steps that one of its faces needs.
enum Feature : uint32_t {
  kSky = 1,
  kSolid = 2,
  kSmooth = 4,
  kMapped = 8,
  kSecondUvs = 16,
  kVertexColours = 32,
  kGlossy = 64,
  kSpecial = 128,       ///< Alpha, emission, no lighting or the selection's tint.
  kRichlyMapped = 256,  ///< Maps besides that of the base colour, or a factor that brightens it.
  kHatched = 512,
  kPoint = 1024,   ///< It has no plane of its own. See `PointSamples`.
  kCurved = 2048,  ///< Its normal changes across it, as the screen sees it.
};

/// A material with textures. They are looked up when a sample first needs them.
struct MappedMaterial {
  enum Map : uint8_t { kBaseColour, kOpacity, kMetalRoughness, kEmission, kNormal, kMapCount };

  const Material* material;
  float tag;          ///< Marks its samples in a batch.
  vec3 storedFactor;  ///< Multiplies texels before they are taken to linear light.

  std::array<const TextureUse*, kMapCount> uses{};  ///< Null for maps that it lacks or that the style ignores.
  std::array<HeldTexture, kMapCount> textures;
  bool seenInBand = false;

  Averaging averaging(Map map) const {
    const bool colour = map == kBaseColour || map == kEmission;
    return colour && !material->multipliesAsStored ? Averaging::AsLight : Averaging::AsStored;
  }
};

// The places of the numbers in a `Finish`, and of their arrays in a `Batch`. A colour takes three: red, green, blue.
enum ColourSlot : uint8_t {
  kAlbedo,
  kMapTag = kAlbedo + 3,  ///< The tag of the mapped material, or 0.
  kColourSlots
};
enum GlossSlot : uint8_t {
  kRoughness,
  kMetalness,
  kHeadOn,  ///< The colour that a non-metal reflects head-on.
  kGlossSlots = kHeadOn + 3
};
enum SpecialSlot : uint8_t {
  kAlpha,
  kCutOff,  ///< Of alpha, or -1 to blend.
  kEmission,
  kUnlit = kEmission + 3,  ///< 1 or 0.
  kTint,                   ///< The share of the selection's colour.
  kSpecialSlots
};

/// What the faces of one instance share. Steps spread each group of numbers over the samples of a batch.
struct Finish {
  std::array<float, kColourSlots> colour{1, 1, 1, 0};
  std::array<float, kGlossSlots> gloss{1};
  std::array<float, kSpecialSlots> special{1};
  MappedMaterial* mapped = nullptr;
  const Instance* instance = nullptr;
};

/// A function of a sample's position, `plane.x * x + plane.y * y + plane.z`.
using Plane = vec3;

/// One face as the screen sees it.
struct alignas(64) FaceRecord {
  const Finish* finish;
  uint32_t features;
  Plane depth;                                 ///< 1 / z in perspective, z in an orthographic view.
  std::array<float, kColourSlots> baseColour;  ///< The finish's. It follows `depth` so that one step spreads both.
  std::array<Plane, 3> normal;                 ///< Towards the viewer, of any length.
  ObjectNumber object;                         ///< In a pack, it is known only if the look needs it.
  // In perspective, these are to be multiplied by z.
  std::array<std::array<Plane, 2>, 2> uvs;
  std::array<Plane, 4> colour;
};

/// Sets up the faces that a worker meets, and keeps the recent ones.
class FaceTable {
 public:
  FaceTable();

  /// Forgets all faces. `look` must outlive the table's use.
  void begin(const Look& look);
  /// Makes room for `kBatchSamples` more faces. Records from before the call may then be gone.
  void makeRoom();
  /// The face's record. It may be read after the next `setUpNewFaces`.
  const FaceRecord* find(SurfaceId surface) {
    const FaceRecord* record = nullptr;
    find({&surface, 1}, &record);
    return record;
  }
  /// The same for many. It has no branch on whether a face is new, which the processor could not foresee, and asks
  /// for the part of each record that most faces use.
  void find(std::span<const SurfaceId> surfaces, const FaceRecord** records) {
    const FaceRecord* const first = records_.data();
    const uint32_t ready = ready_;
    uint32_t count = count_;
    for (const SurfaceId surface : surfaces) {
      Slot& slot = slots_[(((surface >> kClusterFaceBits) * 2654435761U >> 20) + surface) % kSlots];
      const uint32_t isNew = slot.surface != surface, record = slot.record + ((count - slot.record) & -isNew);
      slot.surface = newSurfaces_[count - ready] = surface;
      slot.record = record;
      count += isNew;
      __builtin_prefetch(first + record);
      __builtin_prefetch(&first[record].object);
      *records++ = first + record;
    }
    count_ = count;
  }
  void setUpNewFaces();

  std::deque<MappedMaterial>& mappedMaterials() { return mapped_; }
  /// How many faces were set up since the last call.
  uint64_t takeSetUpCount() { return std::exchange(setUpCount_, 0); }

 private:
  static constexpr uint32_t kSlots = 4096, kRecords = 2048, kInstanceSlots = 512, kClusterSlots = 256;

  struct Slot {
    SurfaceId surface;
    uint32_t record;
  };
  /// What sets an object apart from the others in its instance.
  enum Mark : uint8_t { kSelected = 1, kGhost = 2 };
  /// An instance in view space, for its objects with those marks.
  struct ViewedInstance {
    uint32_t marks;
    uint32_t features;
    dmat3 linear;
    dvec3 offset;
    packed::Matrix forSides, forNormals;
    Finish finish;
  };
  /// A cluster in view space. Its faces are placed from one of its vertices, for which floats are exact enough.
  struct alignas(64) ViewedCluster {
    packed::Vector anchor, anchorInView;
    const Mesh* mesh;
    const ViewedInstance* viewed;
    Cluster cluster;
  };
  struct NewFace {
    const ViewedCluster* cluster;  ///< Null for the sky.
    std::array<uint32_t, 3> basis;
  };

  void clear();
  const ViewedInstance& place(const Instance& instance, uint32_t marks);
  const ViewedCluster& findCluster(SurfaceId surface);
  void addCluster(SurfaceId surface);
  uint32_t chooseFinish(const Instance& instance, uint32_t marks, Finish& finish);
  uint32_t applyMaterial(const Instance& instance, Finish& finish);
  MappedMaterial* findMapped(const Material& material);
  void setUp(const NewFace& added, FaceRecord& record);

  const Look* look_ = nullptr;
  bool needsObjects_ = false;
  std::array<Slot, kSlots> slots_;
  std::array<SurfaceId, kBatchSamples + 1> newSurfaces_;
  std::array<Slot, kClusterSlots> clusterSlots_;
  uint32_t count_ = 0, ready_ = 0;
  uint64_t setUpCount_ = 0;
  std::vector<FaceRecord> records_;
  std::vector<ViewedCluster> clusters_;    ///< Never more than one a record, so never moved.
  std::vector<ViewedInstance> instances_;  ///< Never more than two a record, so never moved.
  std::array<const ViewedInstance*, kInstanceSlots> instanceSlots_;
  std::deque<MappedMaterial> mapped_;
  std::unordered_map<const Material*, MappedMaterial*> mappedByMaterial_;
};

}  // namespace scancast
