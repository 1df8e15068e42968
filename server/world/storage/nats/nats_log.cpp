// A scene's edits in a JetStream stream. Each message is a line of JSON, then bytes:
//
//   {"after"}                         and records, a line each
//   {}                                and a part of a checkpoint
//   {"revision", "covers", "parts"}   a checkpoint of all messages up to the sequence number `covers`
//   {"revision", "restores", "parts"} a checkpoint that puts back what NATS has lost
//
// Each line also has its "format", and from format 2 on the "checksum" of the bytes.
//
// Records count only if `after` is the revision that the messages before them have reached, and the same goes for
// `restores`. So the stream's order alone settles a race between two servers, and a message that is sent twice counts
// once.

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <thread>

#include "server/world/json_values.hpp"
#include "server/world/names.hpp"
#include "server/world/storage/nats/nats.hpp"
#include "server/world/storage/nats/stream.hpp"

namespace scancast {
namespace {

using nlohmann::json;

constexpr size_t kPartBytes = 512 << 10;  ///< Half of what NATS takes by default.
constexpr auto kOpeningTime = std::chrono::seconds(20);

struct StreamEntry {
  json header = json::object();
  std::string body;
  int64_t time = 0;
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
    if (after == 0 && position_.revision != 0) position_ = {};
    if (position_.revision != after) throw damagedLog("a record could not be applied");
    if (!stillHoldsPosition(status)) {
      position_ = {};
      sawLoss_ = true;
      if (after > 0) throw rewoundLog();
    }
    Position at = position_;
    at.created = status.created;
    LogTail tail;
    if (at.sequence + 1 < status.first) skipPurged(status, at, tail);
    while (at.sequence < status.last) {
      const StreamEntry next = entry(++at.sequence);
      at.time = next.time;
      const bool counts = next.header.value("restores", at.revision) == at.revision;
      if (counts && next.header.value("revision", uint64_t{0}) > at.revision) readCheckpoint(next.header, at, tail);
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
    publish({{"revision", revision}, {"covers", position_.sequence}, {"parts", publishParts(checkpoint)}}, "");
    if (position_.sequence > 0) stream_.purgeBefore(position_.sequence + 1);
  }

  void restore(uint64_t after, uint64_t revision, const std::string& checkpoint) override {
    json header{{"revision", revision}, {"restores", after}, {"parts", publishParts(checkpoint)}};
    if (position_.headless) header["covers"] = position_.sequence;
    publish(std::move(header), "");
  }

  Subscription watch(const std::function<void()>& changed) override { return stream_.watch(changed); }

 private:
  struct Position {
    uint64_t sequence = 0, revision = 0;
    int64_t created = 0, time = 0;  ///< Of the stream, and of the message at `sequence` if that was read.
    bool headless = false;          ///< The stream has lost the checkpoint that it began with.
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
    if (!status) {
      stream_.create(fingerprint_);
      status = stream_.status();
    }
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
    header["checksum"] = stableHash(body);
    return stream_.publish(fmt::format("{}\n{}", jsonText(header), body));
  }

  json publishParts(std::string_view checkpoint) const {
    json parts = json::array();
    for (size_t start = 0; start < checkpoint.size(); start += kPartBytes) {
      parts.push_back(publish(json::object(), checkpoint.substr(start, kPartBytes)));
    }
    return parts;
  }

  /// Nothing if NATS has lost it.
  std::optional<NatsStream::Message> message(uint64_t sequence) const {
    std::optional<NatsStream::Message> found = stream_.message(sequence);
    if (!found && checkedStatus().first > sequence) throw Error(kUnavailable, "the edit log is being compacted");
    return found;
  }

  /// After a loss the stream may have grown again, so the numbers alone do not tell.
  bool stillHoldsPosition(const NatsStream::Status& status) const {
    if (position_.sequence == 0) return true;
    if (status.last < position_.sequence) return false;
    if (position_.sequence < status.first || position_.time == 0) return status.created == position_.created;
    if (status.last == position_.sequence && status.lastTime == position_.time) return true;
    const std::optional<NatsStream::Message> known = message(position_.sequence);
    return known && known->time == position_.time;
  }

  /// An empty entry for a message that NATS has lost.
  StreamEntry entry(uint64_t sequence) const {
    std::optional<NatsStream::Message> found = message(sequence);
    if (!found) {
      spdlog::warn("NATS has lost message {} of an edit log", sequence);
      return {};
    }
    const size_t end = found->bytes.find('\n');
    json header = json::parse(found->bytes.substr(0, end));
    checkLogFormat(header.at("format"));
    std::string& body = found->bytes.erase(0, end + 1);
    if (header["format"] >= 2 && header.at("checksum") != stableHash(body)) {
      throw damagedLog(fmt::format("message {} does not match its checksum", sequence));
    }
    return {std::move(header), std::move(body), found->time};
  }

  /// Goes to the first checkpoint that covers all that was purged.
  void skipPurged(const NatsStream::Status& status, Position& at, LogTail& tail) {
    for (uint64_t sequence = status.first; sequence <= status.last; ++sequence) {
      const json header = entry(sequence).header;
      if (header.contains("covers") && header["covers"] >= status.first - 1) return readCheckpoint(header, at, tail);
    }
    // Only a server that knows what was there can go on, by putting it back.
    if (at.revision > 0) {
      sawLoss_ = true;
      throw rewoundLog();
    }
    if (!sawLoss_) throw damagedLog("messages are missing from the start of the stream");
    at = {.sequence = status.last, .created = status.created, .headless = true};
  }

  void readCheckpoint(const json& header, Position& at, LogTail& tail) const {
    const auto revision = header.at("revision").get<uint64_t>();
    if (const uint64_t covers = header.value("covers", uint64_t{0}); covers > at.sequence) {
      at.sequence = covers;
      at.time = 0;
    }
    if (revision <= at.revision) return;
    tail = {std::string(), {}};
    for (const json& part : header.at("parts")) *tail.checkpoint += entry(part).body;
    at.revision = revision;
    at.headless = false;
  }

  NatsStream stream_;
  std::string fingerprint_;
  Position position_;  ///< Of the last `read`.
  bool sawLoss_ = false;
};

}  // namespace

std::unique_ptr<EditLog> openNatsLog(std::shared_ptr<const NatsConnection> connection, const std::string& scene,
                                     const ModelClaim& model) {
  return std::make_unique<NatsLog>(NatsStream(std::move(connection), scene), model);
}

bool hasNatsLog(std::shared_ptr<const NatsConnection> connection, const std::string& scene) {
  return NatsStream(std::move(connection), scene).status().has_value();
}

}  // namespace scancast
