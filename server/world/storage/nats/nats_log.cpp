// A scene's edits in a JetStream stream. Each message is a line of JSON, then bytes:
//
//   {"format", "after"}                       and records, a line each
//   {"format"}                                and a part of a checkpoint
//   {"format", "revision", "covers", "parts"} a checkpoint of all messages up to the sequence number `covers`
//
// Records count only if `after` is the revision that the messages before them have reached. So the stream's order
// alone settles a race between two servers, and a message that is sent twice counts once.

#include <fmt/format.h>

#include <thread>

#include "server/world/json_values.hpp"
#include "server/world/storage/nats/nats.hpp"
#include "server/world/storage/nats/stream.hpp"

namespace scancast {
namespace {

using nlohmann::json;

constexpr size_t kPartBytes = 512 << 10;  ///< Half of what NATS takes by default.
constexpr auto kOpeningTime = std::chrono::seconds(20);

struct StreamEntry {
  json header;
  std::string body;
};

class NatsLog : public EditLog {
 public:
  NatsLog(NatsStream stream, const ModelClaim& model) : stream_(std::move(stream)), fingerprint_(model.fingerprint) {
    const auto deadline = std::chrono::steady_clock::now() + kOpeningTime;
    for (;; std::this_thread::sleep_for(std::chrono::milliseconds(200))) {
      try {
        open(model.adopt);
        return;
      } catch (const Error& error) {
        if (error.code() != kUnavailable || std::chrono::steady_clock::now() > deadline) throw;
      }
    }
  }

  LogTail read(uint64_t after) override try {
    const NatsStream::Status status = checkedStatus();
    Position at = position_;
    if (at.revision != after) throw damagedLog("a record could not be applied");
    LogTail tail;
    if (at.sequence + 1 < status.first) readCheckpoint(findCheckpoint(status), at, tail);
    while (at.sequence < status.last) {
      const StreamEntry next = entry(++at.sequence);
      if (next.header.value("revision", uint64_t{0}) > at.revision) readCheckpoint(next.header, at, tail);
      if (!next.header.contains("after") || next.header["after"] != at.revision) continue;
      for (const std::string_view line : partsBetween('\n', next.body)) {
        tail.records.emplace_back(line);
        ++at.revision;
      }
    }
    position_ = at;
    return tail;
  } catch (const json::exception& failure) {
    throw damagedLog(failure.what());
  }

  void append(uint64_t after, const std::vector<std::string>& records) override {
    publish({{"after", after}}, fmt::format("{}", fmt::join(records, "\n")));
  }

  void compact(uint64_t revision, const std::string& checkpoint) override {
    json parts = json::array();
    for (size_t start = 0; start < checkpoint.size(); start += kPartBytes) {
      parts.push_back(publish(json::object(), std::string_view(checkpoint).substr(start, kPartBytes)));
    }
    publish({{"revision", revision}, {"covers", position_.sequence}, {"parts", std::move(parts)}}, "");
    if (position_.sequence > 0) stream_.purgeBefore(position_.sequence + 1);
  }

  Subscription watch(const std::function<void()>& changed) override { return stream_.watch(changed); }

 private:
  struct Position {
    uint64_t sequence = 0, revision = 0;
  };

  void open(bool adopt) {
    const std::optional<NatsStream::Status> status = stream_.status();
    if (!status) {
      stream_.create(fingerprint_);
    } else if (!fingerprint_.empty() && status->description != fingerprint_ && (adopt || status->description.empty())) {
      stream_.describe(fingerprint_);
    }
    // Each node of a cluster takes the new description in its own time.
    if (adopt && stream_.status().value_or(NatsStream::Status()).description != fingerprint_) {
      throw Error(kUnavailable, "NATS has not taken the new model");
    }
    checkedStatus();
  }

  NatsStream::Status checkedStatus() const {
    std::optional<NatsStream::Status> status = stream_.status();
    if (!status) throw Error(kUnavailable, "NATS does not have the scene's stream");
    if (!fingerprint_.empty() && status->description != fingerprint_) {
      throw Error(
          "model_differs",
          "this server's copy of the model differs from the one that its edits in NATS were made on, so it does "
          "not join the scene; give it the same files, or start it with --adopt-models to change them for all");
    }
    return std::move(*status);
  }

  uint64_t publish(json header, std::string_view body) const {
    header["format"] = kLogFormat;
    return stream_.publish(fmt::format("{}\n{}", jsonText(header), body));
  }

  StreamEntry entry(uint64_t sequence) const {
    std::string bytes = stream_.message(sequence);
    const size_t end = bytes.find('\n');
    json header = json::parse(bytes.substr(0, end));
    checkLogFormat(header.at("format"));
    return {std::move(header), std::move(bytes.erase(0, end + 1))};
  }

  /// The first checkpoint that covers all that was purged.
  json findCheckpoint(const NatsStream::Status& status) const {
    for (uint64_t sequence = status.first; sequence <= status.last; ++sequence) {
      json header = entry(sequence).header;
      if (header.contains("covers") && header["covers"] >= status.first - 1) return header;
    }
    throw damagedLog("messages are missing from the start of the stream");
  }

  void readCheckpoint(const json& header, Position& at, LogTail& tail) const {
    const auto revision = header.at("revision").get<uint64_t>();
    at.sequence = std::max(at.sequence, header.at("covers").get<uint64_t>());
    if (revision <= at.revision) return;
    tail = {std::string(), {}};
    for (const json& part : header.at("parts")) *tail.checkpoint += entry(part).body;
    at.revision = revision;
  }

  NatsStream stream_;
  std::string fingerprint_;
  Position position_;  ///< Of the last `read`.
};

}  // namespace

std::unique_ptr<EditLog> openNatsLog(std::shared_ptr<const NatsConnection> connection, const std::string& scene,
                                     const ModelClaim& model) {
  return std::make_unique<NatsLog>(NatsStream(std::move(connection), scene), model);
}

}  // namespace scancast
