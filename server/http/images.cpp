#include "server/http/images.hpp"

#include <nlohmann/json.hpp>

#include "core/drawing/drawing.hpp"
#include "core/image/jpeg_sink.hpp"
#include "core/image/png_sink.hpp"
#include "core/scene/queries/start_view.hpp"
#include "protocol/fields.hpp"
#include "server/pool/frame_memory.hpp"
#include "server/pool/poster.hpp"
#include "server/world/objects/object_sets.hpp"

namespace scancast {
namespace {

constexpr int kBestImageQuality = 95;
constexpr size_t kImageChunk = 16 << 10, kMostImageBacklog = 256 << 10, kLongestImageRequest = 1 << 20;

/// The loop's side of a picture. The head waits for the first bytes, so that an early failure can have a status.
class Download {
 public:
  Download(Services& services, Call call, std::string contentType, std::shared_ptr<void> slot)
      : services_(services), call_(std::move(call)), contentType_(std::move(contentType)), slot_(std::move(slot)) {}

  static void start(const std::shared_ptr<Download>& self, std::shared_ptr<Job> job) {
    self->job_ = std::move(job);
    self->services_.pool.submit(self->job_);
    self->call_.exchange->watch([self] { self->setHeld(false); }, [self] { self->services_.pool.cancel(*self->job_); });
  }

  void write(std::vector<uint8_t> bytes) {
    if (!std::exchange(begun_, true)) call_.exchange->begin(call_.head(contentType_));
    services_.metrics.add(Metrics::Count::Bytes, static_cast<double>(bytes.size()));
    call_.exchange->write(Bytes(std::move(bytes)));
    if (call_.exchange->backlog() > kMostImageBacklog) setHeld(true);
  }

  void end(const std::optional<Error>& error) {
    if (!error) return call_.exchange->end();
    if (begun_) return call_.exchange->abort();
    call_.fail(*error, 422);
  }

 private:
  void setHeld(bool held) {
    if (std::exchange(held_, held) == held) return;
    if (held) return services_.pool.hold(*job_);
    services_.pool.release(*job_);
  }

  Services& services_;
  Call call_;
  std::string contentType_;
  std::shared_ptr<void> slot_;
  std::shared_ptr<Job> job_;
  bool begun_ = false, held_ = false;
};

/// The workers' side: it gathers bytes into chunks.
class Chunks {
 public:
  Chunks(const Services& services, const std::weak_ptr<Download>& download)
      : write_(viaLoop(services, download, &Download::write)), end_(viaLoop(services, download, &Download::end)) {}

  void add(std::span<const uint8_t> bytes) {
    chunk_.insert(chunk_.end(), bytes.begin(), bytes.end());
    if (chunk_.size() >= kImageChunk) write_(std::exchange(chunk_, {}));
  }

  void finish(const std::exception_ptr& error) {
    if (!error) write_(std::move(chunk_));
    end_(error ? std::optional(asError(error)) : std::nullopt);
  }

 private:
  std::function<void(std::vector<uint8_t>)> write_;
  std::function<void(std::optional<Error>)> end_;
  std::vector<uint8_t> chunk_;
};

class RasterJob final : public PosterJob, public std::enable_shared_from_this<RasterJob> {
 public:
  RasterJob(const FrameRequest& request, ImageType type, std::shared_ptr<Account> account, Services& services,
            Chunks chunks)
      : PosterJob(request, std::move(account), services.pool.threads()),
        preparers_(services.preparation),
        view_(request.view),
        type_(type),
        chunks_(std::move(chunks)) {}

 private:
  bool run(size_t part, Workspace& workspace) override try {
    return PosterJob::run(part, workspace);
  } catch (Postponed& postponed) {
    preparers_.prepare(shared_from_this(), std::move(postponed.prepare));
    return false;
  }
  void write(const Rows& rows) override {
    if (!encoder_) encoder_ = makeEncoder();
    encoder_->write(rows);
  }
  void finish(std::exception_ptr error) override { chunks_.finish(error); }

  std::unique_ptr<RowSink> makeEncoder() {
    const WriteBytes output = [this](std::span<const uint8_t> bytes) { chunks_.add(bytes); };
    if (type_ == ImageType::Png) return std::make_unique<PngSink>(view_.width, view_.height, output);
    auto jpeg = std::make_unique<JpegSink>();
    jpeg->begin(view_.width, view_.height, view_.quality.value_or(kBestImageQuality), output);
    return jpeg;
  }

  Preparers& preparers_;
  View view_;
  ImageType type_;
  Chunks chunks_;
  std::unique_ptr<RowSink> encoder_;
};

class DrawingJob final : public Job {
 public:
  DrawingJob(FrameRequest request, DrawingKind kind, std::shared_ptr<Account> account, Chunks chunks)
      : Job({.account = std::move(account), .slow = true, .memory = drawingMemory(*request.scene)}),
        request_(std::move(request)),
        kind_(kind),
        chunks_(std::move(chunks)) {}

 private:
  bool run(size_t /*part*/, Workspace& /*workspace*/) override {
    const auto output = [this](std::string_view text) {
      chunks_.add({reinterpret_cast<const uint8_t*>(text.data()), text.size()});
    };
    return writeDrawing(sceneToDraw(request_), request_.view, kind_, output, &cancelled());
  }
  void finish(std::exception_ptr error) override { chunks_.finish(error); }

  FrameRequest request_;
  DrawingKind kind_;
  Chunks chunks_;
};

DrawingKind drawingKindOf(const std::string& kind) {
  if (kind != "lines" && kind != "faces") throw Error("bad_view", "drawing must be lines or faces");
  return kind == "lines" ? DrawingKind::Lines : DrawingKind::Faces;
}

}  // namespace

std::optional<ImageType> imageTypeOf(std::string_view name) {
  if (name == "image.jpg") return ImageType::Jpeg;
  if (name == "image.png") return ImageType::Png;
  if (name == "image.svg") return ImageType::Svg;
  return std::nullopt;
}

std::shared_ptr<Account> Images::accountOf(const std::string& address) {
  std::erase_if(accounts_, [](const auto& entry) { return entry.second.expired(); });
  std::shared_ptr<Account> account = accounts_[address].lock();
  if (!account) accounts_[address] = account = std::make_shared<Account>();
  return account;
}

void Images::answer(const Call& call, std::shared_ptr<const Snapshot> snapshot, ImageType type) {
  const TextFields& query = call.request().query;
  if (call.request().method != "POST") {
    return start(call, *snapshot, type, ViewChange::fromText(query), findField(query, "drawing").value_or("lines"));
  }
  call.readJson(kLongestImageRequest, [this, call, snapshot = std::move(snapshot), type](const nlohmann::json& body) {
    const nlohmann::json& drawing = fieldOf(body, "drawing");
    start(call, *snapshot, type, ViewChange::fromJson(body),
          drawing.is_null() ? "lines" : readText(drawing, "drawing", 16));
  });
}

void Images::start(const Call& call, const Snapshot& snapshot, ImageType type, const ViewChange& fields,
                   const std::string& drawing) {
  constexpr const char* kContentTypes[] = {"image/jpeg", "image/png", "image/svg+xml"};
  const char* contentType = kContentTypes[static_cast<size_t>(type)];
  const Pose& start = snapshot.model->start;
  const View view = fitStartView(*snapshot.model->scene, start, fields.appliedTo({.pose = start}));
  services_.checkEngine(view);
  const DrawingKind kind = drawingKindOf(drawing);
  const FrameRequest request{
      .scene = snapshot.scene, .view = view, .postpones = true, .hidden = hiddenObjects(snapshot, view)};
  const int width = std::max(request.view.width, kMostWidthAtOnce / 64);
  if (*widthUnderWay_ + width > kMostWidthAtOnce)
    throw Error("busy", "too many pictures are being rendered; try again shortly");
  if (call.request().method == "HEAD") {
    call.exchange->begin(call.head(contentType));
    return call.exchange->end();
  }
  *widthUnderWay_ += width;
  const std::shared_ptr<void> slot(nullptr, [total = widthUnderWay_, width](void*) { *total -= width; });
  const auto download = std::make_shared<Download>(services_, call, contentType, slot);
  const std::shared_ptr<Account> account = accountOf(call.request().address);
  const Chunks chunks(services_, download);
  if (type == ImageType::Svg) {
    Download::start(download, std::make_shared<DrawingJob>(request, kind, account, chunks));
  } else {
    Download::start(download, std::make_shared<RasterJob>(request, type, account, services_, chunks));
  }
}

}  // namespace scancast
