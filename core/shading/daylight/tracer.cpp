#include "core/shading/daylight/tracer.hpp"

#include <embree3/rtcore.h>

#include "core/error.hpp"

namespace scancast {
namespace {

/// Never released, since the background thread may trace until the process ends.
RTCDevice embreeDevice() {
  static RTCDeviceTy* const device = rtcNewDevice("threads=1,hugepages=0");
  if (!device) throw Error("no_daylight", "Embree does not run on this processor");
  return device;
}

RTCRay embreeRay(const vec3& origin, const vec3& direction, float reach) {
  return {origin.x, origin.y, origin.z, 0, direction.x, direction.y, direction.z, 0, reach, ~0U, 0, 0};
}

}  // namespace

Tracer::Tracer(Surfaces surfaces)
    : surfaces_(std::move(surfaces)), scene_(rtcNewScene(embreeDevice()), rtcReleaseScene) {
  const size_t vertexCount = surfaces_.vertices.size();
  surfaces_.vertices.emplace_back(0);  // Embree reads 16 bytes of the last.
  RTCGeometry geometry = rtcNewGeometry(embreeDevice(), RTC_GEOMETRY_TYPE_TRIANGLE);
  rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, surfaces_.vertices.data(), 0,
                             sizeof(vec3), vertexCount);
  rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, surfaces_.triangles.data(), 0,
                             sizeof(glm::uvec3), surfaces_.triangles.size());
  rtcCommitGeometry(geometry);
  rtcAttachGeometry(scene_.get(), geometry);
  rtcReleaseGeometry(geometry);
  rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);
  rtcCommitScene(scene_.get());
  if (rtcGetDeviceError(embreeDevice()) != RTC_ERROR_NONE)
    throw Error("no_daylight", "Embree could not build its tree");
}

std::optional<Tracer::Hit> Tracer::trace(const vec3& origin, const vec3& direction, float reach) const {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  RTCRayHit query{embreeRay(origin, direction, reach), {}};
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  rtcIntersect1(scene_.get(), &context, &query);
  if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
  const vec3 across(query.hit.Ng_x, query.hit.Ng_y, query.hit.Ng_z);
  const float length = glm::length(across), distance = query.ray.tfar;
  const vec3 normal = length > 0 && length < kUnlimited ? across / length : glm::normalize(direction);
  return Hit{distance, origin + direction * distance, glm::dot(normal, direction) > 0 ? -normal : normal,
             surfaces_.colours[query.hit.primID], query.hit.primID};
}

bool Tracer::isBlocked(const vec3& origin, const vec3& direction, float reach) const {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  RTCRay ray = embreeRay(origin, direction, reach);
  rtcOccluded1(scene_.get(), &context, &ray);
  return ray.tfar < 0;
}

}  // namespace scancast
