#include "server/metrics.hpp"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>
#include <unistd.h>

#include <ctime>
#include <fstream>

#include "core/render/frame.hpp"
#include "core/scene/derived_memory.hpp"
#include "server/world/catalogue/catalogue.hpp"

namespace scancast {
namespace {

struct MetricName {
  const char *name, *help;
};

// In the order of the enumerations.
constexpr MetricName kCountNames[] = {
    {"scancast_frames_total", "Frames sent to users, whole or in part"},
    {"scancast_abandoned_frames_total", "Frames given up for a newer view or a slow reader"},
    {"scancast_sent_bytes_total", "Bytes of pictures sent"},
    {"scancast_edits_total", "Edits applied, by any server"},
    {"scancast_refused_edits_total", "Edits answered with an error"},
    {"scancast_refused_users_total", "Connections whose hello was refused"},
    {"scancast_bad_messages_total", "Messages answered with an error"},
    {"scancast_http_requests_total", "HTTP requests"}};
constexpr MetricName kTimeNames[] = {
    {"scancast_frame_cpu_seconds", "CPU time to render and encode a frame for a moving user"},
    {"scancast_frame_seconds", "From queueing such a frame to its last strip"},
    {"scancast_lag_seconds", "From receiving a view to the acknowledgement of its frame"}};

double residentBytes() {
  double size = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

}  // namespace

struct Metrics::State {
  prometheus::Registry registry;
  std::vector<prometheus::Counter*> counts;
  std::vector<prometheus::Histogram*> times;
};

Metrics::Metrics() : state_(std::make_unique<State>()) {
  const prometheus::Histogram::BucketBoundaries buckets{0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 1, 2, 5};
  for (const auto& [name, help] : kCountNames) {
    state_->counts.push_back(&prometheus::BuildCounter().Name(name).Help(help).Register(state_->registry).Add({}));
  }
  for (const auto& [name, help] : kTimeNames) {
    auto& family = prometheus::BuildHistogram().Name(name).Help(help).Register(state_->registry);
    state_->times.push_back(&family.Add({}, buckets));
  }
}

Metrics::~Metrics() = default;

void Metrics::add(Count count, double amount) {
  state_->counts[static_cast<size_t>(count)]->Increment(amount);
}

void Metrics::observe(Time time, double seconds) {
  state_->times[static_cast<size_t>(time)]->Observe(seconds);
}

std::string Metrics::text(const Levels& levels, const StorageHealth& storage) {
  const auto set = [&](const char* name, const char* help, auto value) {
    prometheus::BuildGauge().Name(name).Help(help).Register(state_->registry).Add({}).Set(static_cast<double>(value));
  };
  set("scancast_users", "Users of this server", levels.users);
  set("scancast_connections", "Open connections", levels.connections);
  set("scancast_jobs", "Pictures that wait or are being rendered", levels.jobs);
  set("scancast_texture_memory_bytes", "Decoded textures", textureMemoryInUse());
  set("scancast_derived_memory_bytes", "Light buffers and all else that is worked out from scenes",
      derivedMemoryInUse());
  set("scancast_frame_memory_bytes", "Set aside for whole-frame engines and drawings", levels.frameMemory);
  set("scancast_scenes", "Scenes on offer", storage.scenes);
  set("scancast_open_scenes", "Scenes in memory", storage.openScenes);
  set("scancast_log_connected", "Whether the edit log's storage can be reached", storage.connected);
  set("scancast_failing_logs", "Logs in which edits cannot be stored", storage.failingLogs);
  set("scancast_logs_short_of_replicas", "Logs with fewer replicas than they should have", storage.shortOfReplicas);
  set("process_resident_memory_bytes", "Resident memory", residentBytes());
  const auto count = [&](const char* name, const char* help, double total) {
    auto& counter = prometheus::BuildCounter().Name(name).Help(help).Register(state_->registry).Add({});
    counter.Increment(total - counter.Value());
  };
  count("scancast_log_restores_total", "Times that a log had lost edits, which were put back",
        static_cast<double>(storage.restores));
  count("process_cpu_seconds_total", "CPU time", static_cast<double>(std::clock()) / CLOCKS_PER_SEC);
  return prometheus::TextSerializer().Serialize(state_->registry.Collect());
}

}  // namespace scancast
