#include "server/http/upload.hpp"

#include <spdlog/spdlog.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "protocol/fields.hpp"

namespace scancast {
namespace {

Error tooLarge(uint64_t mostBytes) {
  return {"too_large", fmt::format("an upload may have at most {} bytes", mostBytes)};
}

Error cannotStore(int cause) {
  return {"storage", "cannot store the upload in the data folder: " + std::generic_category().message(cause)};
}

/// One upload. Whatever it waits for keeps it alive, and it removes its file unless the catalogue has taken that.
class Upload : public std::enable_shared_from_this<Upload> {
 public:
  Upload(Lobby& lobby, Call call, std::string scene, std::string fileName, uint64_t mostBytes,
         std::shared_ptr<void> slot)
      : services_(lobby.services()),
        catalogue_(lobby.catalogue()),
        call_(std::move(call)),
        scene_(std::move(scene)),
        fileName_(std::move(fileName)),
        path_(catalogue_.beginUpload(scene_, fileName_)),
        file_(path_, std::ios::binary),
        mostBytes_(mostBytes),
        slot_(std::move(slot)) {
    if (!file_) throw cannotStore(errno);
  }

  ~Upload() {
    std::error_code ignored;
    if (!path_.empty()) std::filesystem::remove(path_, ignored);
  }

  void readPiece() {
    call_.exchange->readBody([self = shared_from_this()](std::span<const uint8_t> piece) { self->store(piece); });
  }

 private:
  void store(std::span<const uint8_t> piece) {
    received_ += piece.size();
    if (received_ > mostBytes_) return call_.fail(tooLarge(mostBytes_));
    services_.chores.post([this, self = shared_from_this(), piece]() mutable {
      errno = 0;
      file_.write(reinterpret_cast<const char*>(piece.data()), static_cast<std::streamsize>(piece.size()));
      if (piece.empty()) file_.close();
      const int cause = file_ ? 0 : errno != 0 ? errno : EIO;
      services_.loop->post([self = std::move(self), cause, ended = piece.empty()] { self->onStored(cause, ended); });
    });
  }

  void onStored(int cause, bool ended) {
    if (cause != 0) return refuse(cannotStore(cause));
    if (!ended) return readPiece();
    call_.exchange->watch(nullptr, [self = shared_from_this()] {});
    catalogue_.upload(scene_, fileName_, std::exchange(path_, {}),
                      viaLoop(services_, weak_from_this(), &Upload::onImported));
  }

  void onImported(const UploadOutcome& outcome) {
    if (outcome.error) return refuse(*outcome.error);
    spdlog::info("{} uploaded the scene {}: {} bytes", call_.request().address, jsonText(scene_), received_);
    call_.answer(catalogue_.describe(scene_));
  }

  void refuse(const Error& error) {
    spdlog::warn("an upload from {} failed: {}", call_.request().address, jsonText(error.what()));
    call_.fail(error, 422);
  }

  Services& services_;
  Catalogue& catalogue_;
  Call call_;
  std::string scene_, fileName_;
  std::filesystem::path path_;
  std::ofstream file_;
  uint64_t received_ = 0, mostBytes_;
  std::shared_ptr<void> slot_;
};

}  // namespace

void Uploads::receive(const Call& call, const std::string& scene) {
  const std::optional<std::string> fileName = findField(call.request().query, "file");
  if (!fileName) throw Error("bad_request", "file must give the name of the file, such as ?file=model.glb");
  if (call.request().bodyLength > mostBytes_) throw tooLarge(mostBytes_);
  if (static_cast<size_t>(underWay_.use_count()) > Catalogue::kMostWaitingUploads) {
    throw Error("busy", "too many uploads are under way; try again shortly");
  }
  std::make_shared<Upload>(lobby_, call, scene, *fileName, mostBytes_, underWay_)->readPiece();
}

void answerProgress(const Call& call, const Lobby& lobby, const std::string& scene) {
  const std::optional<ImportProgress> progress = lobby.catalogue().progress(scene);
  if (!progress) throw Error("not_found", "no upload of this scene is being imported");
  call.answer(
      {{"step", progress->step}, {"share", progress->share ? nlohmann::json(*progress->share) : nlohmann::json()}});
}

}  // namespace scancast
