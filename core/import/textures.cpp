#include "core/import/textures.hpp"

#include <stb/stb_image_write.h>
#include <zlib.h>

#include "core/import/converters/converter.hpp"
#include "core/import/files/binary.hpp"
#include "core/import/materials.hpp"

namespace scancast::importing {
namespace {

bool isWholePng(std::string_view file) {
  for (file.remove_prefix(8); file.size() >= 12;) {
    const size_t size = load<uint32_t>(file.data(), std::endian::big);
    if (size > file.size() - 12) return false;
    const uLong checksum = crc32_z(0, reinterpret_cast<const Bytef*>(&file[4]), size + 4);
    if (checksum != load<uint32_t>(&file[8 + size], std::endian::big)) return false;
    if (file.substr(4, 4) == "IEND") return true;
    file.remove_prefix(size + 12);
  }
  return false;
}

/// Decoding every texture would take longer than all the rest of most imports, so the usual kinds are only checked.
bool looksWhole(std::string_view file) {
  if (file.starts_with("\x89PNG\r\n\x1A\n")) return isWholePng(file);
  if (file.starts_with("\xFF\xD8")) {
    // Cameras write more after the mark for the end, so it need only follow the last scan.
    const size_t end = file.rfind("\xFF\xD9");
    return end != std::string_view::npos && end > file.rfind("\xFF\xDA");
  }
  return file.starts_with("RIFF") && file.size() >= 8 && load<uint32_t>(&file[4]) + size_t{8} <= file.size();
}

std::shared_ptr<const Texture> transcoded(std::string name, std::string bytes, Context& context) {
  Image image;
  runConverter(
      {"KTX2", "ktx2.js", std::to_string(kMaxTextureSide)}, std::move(bytes), context, [&](const Record& record) {
        const uint64_t width = natural(record.fields.at("width")), height = natural(record.fields.at("height"));
        if (std::max(width, height) > kMaxTextureSide || 4 * width * height != record.bytes.size())
          fail("it is damaged");
        image = {static_cast<int>(width), static_cast<int>(height), record.fields.value("alpha", false)};
        image.pixels.resize(width * height);
        std::ranges::copy(record.bytes, reinterpret_cast<char*>(image.pixels.data()));
      });
  if (image.pixels.empty()) fail("it is empty");
  return encodedTexture(std::move(name), image, true);
}

}  // namespace

std::shared_ptr<const Texture> usableTexture(std::string name, std::string bytes, Context& context) {
  if (bytes.starts_with("\xABKTX 20\xBB")) return transcoded(std::move(name), std::move(bytes), context);
  const bool whole = looksWhole(bytes);
  std::shared_ptr<const Texture> texture = makeTexture(std::move(name), std::move(bytes));
  const std::optional<PictureHeader> header = readPictureHeader(*texture);
  if (!header) fail("it is broken, or not JPEG, PNG, WebP, KTX2, TGA, BMP, GIF, PSD or PNM");
  if (std::max(header->width, header->height) > kMaxTextureSide)
    fail("{}x{} pixels exceed the limit of {} a side", header->width, header->height, kMaxTextureSide);
  if (!whole) decodeImage(texture->bytes, readImageHeader(texture->bytes).mostHalvings);
  return texture;
}

std::shared_ptr<const Texture> encodedTexture(std::string name, const Image& image, bool lossy) {
  constexpr int kQuality = 95;  // Above 90, colours keep their full resolution.
  std::string file;
  const auto append = [](void* target, void* bytes, int size) {
    static_cast<std::string*>(target)->append(static_cast<char*>(bytes), size);
  };
  if (lossy && !image.hasAlpha) {
    stbi_write_jpg_to_func(append, &file, image.width, image.height, 4, image.pixels.data(), kQuality);
  } else {
    stbi_write_png_to_func(append, &file, image.width, image.height, 4, image.pixels.data(), 0);
  }
  return makeTexture(std::move(name), std::move(file));
}

}  // namespace scancast::importing
