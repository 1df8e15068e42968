#include "core/image/png_sink.hpp"

#include <png.h>

#include <cassert>

#include "core/error.hpp"

namespace scancast {

struct PngSink::State {
  png_structp codec = nullptr;
  png_infop info = nullptr;
  WriteBytes output;
  int rowsLeft = 0;

  ~State() { png_destroy_write_struct(&codec, &info); }
};

PngSink::PngSink(int width, int height, WriteBytes output) : state_(std::make_unique<State>()) {
  state_->output = std::move(output);
  state_->rowsLeft = height;
  png_structp codec = state_->codec = png_create_write_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, png_const_charp message) { throw Error("png", std::string("PNG: ") + message); },
      [](png_structp, png_const_charp) {});
  state_->info = png_create_info_struct(codec);
  if (!state_->info) throw std::bad_alloc();
  png_set_write_fn(
      codec, state_.get(),
      [](png_structp owner, png_bytep bytes, size_t count) {
        static_cast<State*>(png_get_io_ptr(owner))->output({bytes, count});
      },
      [](png_structp) {});
  png_set_IHDR(codec, state_->info, width, height, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_sRGB(codec, state_->info, PNG_sRGB_INTENT_PERCEPTUAL);
  // With the library's defaults, compressing takes longer than rendering.
  png_set_filter(codec, 0, PNG_FILTER_UP);
  png_set_compression_level(codec, 3);
  png_set_compression_buffer_size(codec, 32768);
  png_write_info(codec, state_->info);
  png_set_filler(codec, 0, PNG_FILLER_AFTER);
}

PngSink::~PngSink() = default;

void PngSink::write(const Rows& rows) {
  assert(rows.count <= state_->rowsLeft);
  for (int index = 0; index < rows.count; ++index) {
    png_write_row(state_->codec, rows.pixels + index * rows.stride);
    if (--state_->rowsLeft == 0) png_write_end(state_->codec, nullptr);
  }
}

}  // namespace scancast
