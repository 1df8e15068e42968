#include "server/world/storage/nats/stream.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <thread>

#include "server/world/names.hpp"
#include "server/world/storage/edit_log.hpp"

namespace scancast {
namespace {

using StreamInfo = NatsHandle<jsStreamInfo, jsStreamInfo_Destroy>;

constexpr int64_t kReplicas = 3;

/// A stream's name allows few characters, so a hash keeps scenes apart.
std::string streamName(const std::string& scene) {
  std::string readable = scene.substr(0, 32);
  std::ranges::replace_if(
      readable, [](unsigned char byte) { return byte > 127 || !std::isalnum(byte); }, '_');
  return fmt::format("scancast_{}_{}", readable, hexadecimal(stableHash(scene)));
}

void checkRequest(natsStatus status, jsErrCode code) {
  if (status == NATS_OK) return;
  const bool full = code == JSStorageResourcesExceededErr || code == JSStreamStoreFailedErr ||
                    code == JSInsufficientResourcesErr || code == JSAccountResourcesExceededErr;
  if (status == NATS_NO_RESPONDERS || code == JSNotEnabledErr) {
    throw Error(kUnavailable,
                "NATS does not answer for JetStream: it is electing a leader, or runs without --jetstream");
  }
  const char* detail = code != 0 ? nats_GetLastError(nullptr) : natsStatus_GetText(status);
  const std::string_view cause = detail ? detail : "";
  // The library begins its messages with the place in its source.
  throw Error(full ? "storage" : kUnavailable,
              fmt::format("NATS JetStream {}: {}", full ? "cannot store the edits" : "is not available",
                          cause.substr(cause.starts_with('(') ? cause.find(' ') + 1 : 0)));
}

void reconfigure(jsCtx* context, const std::string& name, const std::function<void(jsStreamConfig&)>& change) {
  StreamInfo info;
  jsErrCode code{};
  natsStatus result = js_GetStreamInfo(info.place(), context, name.c_str(), nullptr, &code);
  if (code == JSStreamNotFoundErr) return;
  checkRequest(result, code);
  jsStreamConfig config = *info->Config;
  change(config);
  result = js_UpdateStream(nullptr, context, &config, nullptr, &code);
  checkRequest(result, code);
}

bool addReplicas(jsCtx* context, const std::string& name) try {
  reconfigure(context, name, [](jsStreamConfig& config) { config.Replicas = std::max(config.Replicas, kReplicas); });
  spdlog::info("the NATS stream {} has {} replicas now", name, kReplicas);
  return true;
} catch (const Error&) {
  return false;
}

}  // namespace

NatsStream::NatsStream(std::shared_ptr<const NatsConnection> connection, const std::string& scene)
    : connection_(std::move(connection)),
      name_(streamName(scene)),
      subject_("scancast.edits." + name_),
      newsSubject_(std::string(kNewsSubjects) + name_) {}

std::optional<NatsStream::Status> NatsStream::status() const {
  StreamInfo info;
  jsErrCode code{};
  const natsStatus result =
      js_GetStreamInfo(info.place(), connection_->jetStream().get(), name_.c_str(), nullptr, &code);
  if (code == JSStreamNotFoundErr) return std::nullopt;
  checkRequest(result, code);
  if (const jsClusterInfo* cluster = info->Cluster; cluster && cluster->Name) {
    // Any other node than the leader may be behind.
    if (!cluster->Leader) throw Error(kUnavailable, "NATS is electing a leader");
    if (info->Config->Replicas < kReplicas)
      connection_->healStream(name_, [name = name_](jsCtx* context) { return addReplicas(context, name); });
  }
  return Status{info->State.FirstSeq, info->State.LastSeq, info->Created, info->State.LastTime,
                info->Config->Description ? info->Config->Description : ""};
}

void NatsStream::create(const std::string& description) const {
  constexpr int kTriesForReplicas = 6;  // A cluster that has just started does not know all its nodes yet.
  const char* subject = subject_.c_str();
  jsStreamConfig config;
  jsStreamConfig_Init(&config);
  config.Name = name_.c_str();
  config.Description = description.c_str();
  config.Subjects = &subject;
  config.SubjectsLen = 1;
  config.Storage = js_FileStorage;
  config.Replicas = kReplicas;
  for (int tries = 1;; ++tries) {
    jsErrCode code{};
    const natsStatus result = js_AddStream(nullptr, connection_->jetStream().get(), &config, nullptr, &code);
    const bool tooFewNodes = code == JSClusterNoPeersErr || code == JSInsufficientResourcesErr;
    if (code == JSStreamNameExistErr) return;
    if (config.Replicas == 1 || (!tooFewNodes && code != JSStreamReplicasNotSupportedErr))
      return checkRequest(result, code);
    if (!tooFewNodes) {
      config.Replicas = 1;
    } else if (tries < kTriesForReplicas) {
      std::this_thread::sleep_for(std::chrono::milliseconds(500));
    } else {
      spdlog::warn("the NATS cluster has too few nodes for {} replicas of {}; it gets them when they come",
                   config.Replicas--, name_);
    }
  }
}

void NatsStream::describe(const std::string& description) const {
  reconfigure(connection_->jetStream().get(), name_,
              [&](jsStreamConfig& config) { config.Description = description.c_str(); });
}

uint64_t NatsStream::publish(std::string_view bytes) const {
  NatsHandle<jsPubAck, jsPubAck_Destroy> receipt;
  jsErrCode code{};
  const natsStatus result = js_Publish(receipt.place(), connection_->jetStream().get(), subject_.c_str(), bytes.data(),
                                       static_cast<int>(bytes.size()), nullptr, &code);
  checkRequest(result, code);
  connection_->publish(newsSubject_, "");
  return receipt->Sequence;
}

std::optional<NatsStream::Message> NatsStream::message(uint64_t sequence) const {
  NatsHandle<natsMsg, natsMsg_Destroy> message;
  jsErrCode code{};
  const natsStatus result =
      js_GetMsg(message.place(), connection_->jetStream().get(), name_.c_str(), sequence, nullptr, &code);
  if (code == JSNoMessageFoundErr) return std::nullopt;
  checkRequest(result, code);
  return Message{std::string(messageBytes(message.get())), natsMsg_GetTime(message.get())};
}

void NatsStream::purgeBefore(uint64_t sequence) const {
  jsOptions options;
  jsOptions_Init(&options);
  options.Stream.Purge.Sequence = sequence;
  jsErrCode code{};
  const natsStatus result = js_PurgeStream(connection_->jetStream().get(), name_.c_str(), &options, &code);
  checkRequest(result, code);
}

Subscription NatsStream::watch(const std::function<void()>& changed) const {
  return connection_->subscribe(newsSubject_, [changed](std::string_view) { changed(); });
}

}  // namespace scancast
