#include "core/image/decode.hpp"

#include <fmt/core.h>
#include <png.h>
#include <stb/stb_image.h>
#include <webp/decode.h>

#include <cstring>
#include <limits>
#include <memory>
#include <string_view>

#include "core/image/jpeg_errors.hpp"

namespace scancast {
namespace {

ImageHeader checkedHeader(int64_t width, int64_t height, int mostHalvings = 0) {
  if (width < 1 || height < 1 || width * height > Image::kMostPixels) {
    throw Error("bad_image", fmt::format("a picture of {}x{} pixels is beyond the limit", width, height));
  }
  return {static_cast<int>(width), static_cast<int>(height), mostHalvings};
}

Image blankImage(int64_t width, int64_t height, bool hasAlpha) {
  const ImageHeader header = checkedHeader(width, height);
  return {header.width, header.height, hasAlpha, std::vector<uint32_t>(width * height)};
}

uint8_t* bytesOf(Image& image) {
  return reinterpret_cast<uint8_t*>(image.pixels.data());
}

/// Print colours are stored inverted, so each is a share of the black channel.
void convertPrintColours(Image& image) {
  for (uint8_t *pixel = bytesOf(image), *end = pixel + 4 * image.pixels.size(); pixel < end; pixel += 4) {
    for (int channel = 0; channel < 3; ++channel) pixel[channel] = pixel[channel] * pixel[3] / 255;
    pixel[3] = 255;
  }
}

/// A decoder that has read the header.
struct JpegReader {
  jpeg_error_mgr errors{};
  jpeg_progress_mgr progress{};
  jpeg_decompress_struct codec{};
  std::unique_ptr<jpeg_decompress_struct, decltype(&jpeg_destroy_decompress)> guard{&codec, jpeg_destroy_decompress};
  ImageHeader header{};

  explicit JpegReader(std::span<const uint8_t> bytes) {
    codec.err = throwingErrors(errors);
    jpeg_create_decompress(&codec);
    // A few bytes make a scan, and each scan costs a pass over the picture.
    progress.progress_monitor = [](j_common_ptr owner) {
      if (reinterpret_cast<j_decompress_ptr>(owner)->input_scan_number > 100)
        throw Error("jpeg", "JPEG: too many scans");
    };
    codec.progress = &progress;
    jpeg_mem_src(&codec, bytes.data(), bytes.size());
    jpeg_read_header(&codec, TRUE);
    header = checkedHeader(codec.image_width, codec.image_height, 3);
  }
};

Image decodeJpeg(std::span<const uint8_t> bytes, int halvings) {
  JpegReader reader(bytes);
  jpeg_decompress_struct& codec = reader.codec;
  codec.scale_denom = 1U << halvings;
  const bool print = codec.out_color_space == JCS_CMYK;
  if (!print) codec.out_color_space = JCS_EXT_RGBA;
  jpeg_start_decompress(&codec);
  Image image = blankImage(codec.output_width, codec.output_height, false);
  for (size_t y = 0; y < codec.output_height; ++y) {
    uint8_t* row = bytesOf(image) + 4 * y * image.width;
    jpeg_read_scanlines(&codec, &row, 1);
  }
  if (print) convertPrintColours(image);
  return image;
}

/// Samples are taken as stored, whatever gamma the file declares, as glTF requires.
Image decodePng(std::span<const uint8_t> bytes) {
  struct Reader {
    png_structp codec = png_create_read_struct(
        PNG_LIBPNG_VER_STRING, nullptr,
        [](png_structp, png_const_charp message) { throw Error("png", std::string("PNG: ") + message); },
        [](png_structp, png_const_charp) {});
    png_infop info = png_create_info_struct(codec);
    ~Reader() { png_destroy_read_struct(&codec, &info, nullptr); }
  } reader;
  if (!reader.info) throw std::bad_alloc();
  png_structp codec = reader.codec;
  png_set_read_fn(codec, &bytes, [](png_structp owner, png_bytep into, size_t count) {
    auto& rest = *static_cast<std::span<const uint8_t>*>(png_get_io_ptr(owner));
    if (count > rest.size()) png_error(owner, "the file is cut off");
    std::memcpy(into, rest.data(), count);
    rest = rest.subspan(count);
  });
  png_read_info(codec, reader.info);
  const bool hasAlpha = (png_get_color_type(codec, reader.info) & PNG_COLOR_MASK_ALPHA) != 0 ||
                        png_get_valid(codec, reader.info, PNG_INFO_tRNS) != 0;
  Image image = blankImage(png_get_image_width(codec, reader.info), png_get_image_height(codec, reader.info), hasAlpha);
  png_set_expand(codec);
  png_set_scale_16(codec);
  png_set_gray_to_rgb(codec);
  png_set_add_alpha(codec, 255, PNG_FILLER_AFTER);
  const int passes = png_set_interlace_handling(codec);
  png_read_update_info(codec, reader.info);
  for (int pass = 0; pass < passes; ++pass) {
    for (int64_t y = 0; y < image.height; ++y) png_read_row(codec, bytesOf(image) + 4 * y * image.width, nullptr);
  }
  return image;
}

Image decodeWebp(std::span<const uint8_t> bytes) {
  WebPBitstreamFeatures features;
  if (WebPGetFeatures(bytes.data(), bytes.size(), &features) == VP8_STATUS_OK) {
    Image image = blankImage(features.width, features.height, features.has_alpha != 0);
    if (WebPDecodeRGBAInto(bytes.data(), bytes.size(), bytesOf(image), 4 * image.pixels.size(), 4 * image.width)) {
      return image;
    }
  }
  throw Error("bad_image", "the WebP picture is broken");
}

int sizeForStb(std::span<const uint8_t> bytes) {
  return static_cast<int>(std::min<size_t>(bytes.size(), std::numeric_limits<int>::max()));
}

ImageHeader readOtherHeader(std::span<const uint8_t> bytes, int& channels) {
  int width = 0, height = 0;
  if (!stbi_info_from_memory(bytes.data(), sizeForStb(bytes), &width, &height, &channels)) {
    throw Error("bad_image", "the picture's format is not known");
  }
  return checkedHeader(width, std::abs(int64_t{height}));  // A BMP may count rows downwards.
}

Image decodeOther(std::span<const uint8_t> bytes) {
  int width = 0, height = 0, channels = 0;
  const ImageHeader header = readOtherHeader(bytes, channels);
  Image image = blankImage(header.width, header.height, channels % 2 == 0);
  const std::unique_ptr<uint8_t, decltype(&stbi_image_free)> pixels(
      stbi_load_from_memory(bytes.data(), sizeForStb(bytes), &width, &height, &channels, 4), stbi_image_free);
  if (!pixels || width != image.width || height != image.height) throw Error("bad_image", "the picture is broken");
  std::memcpy(bytesOf(image), pixels.get(), 4 * image.pixels.size());
  return image;
}

enum class ImageFormat : uint8_t { Jpeg, Png, Webp, Other };

ImageFormat formatOf(std::span<const uint8_t> bytes) {
  const std::string_view start(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  if (start.starts_with("\xFF\xD8")) return ImageFormat::Jpeg;
  if (start.starts_with("\x89PNG")) return ImageFormat::Png;
  return start.starts_with("RIFF") ? ImageFormat::Webp : ImageFormat::Other;
}

}  // namespace

ImageHeader readImageHeader(std::span<const uint8_t> bytes) {
  const ImageFormat format = formatOf(bytes);
  if (format == ImageFormat::Jpeg) return JpegReader(bytes).header;
  if (format == ImageFormat::Png && bytes.size() >= 24) {
    return checkedHeader(png_get_uint_32(&bytes[16]), png_get_uint_32(&bytes[20]));  // The first chunk starts so.
  }
  int width = 0, height = 0, channels = 0;
  if (format == ImageFormat::Webp && WebPGetInfo(bytes.data(), bytes.size(), &width, &height)) {
    return checkedHeader(width, height);
  }
  return readOtherHeader(bytes, channels);
}

Image decodeImage(std::span<const uint8_t> bytes, int halvings) {
  const ImageFormat format = formatOf(bytes);
  if (format == ImageFormat::Jpeg) return decodeJpeg(bytes, halvings);
  if (format == ImageFormat::Png) return decodePng(bytes);
  return format == ImageFormat::Webp ? decodeWebp(bytes) : decodeOther(bytes);
}

}  // namespace scancast
