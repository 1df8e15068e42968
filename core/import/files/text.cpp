#include "core/import/files/text.hpp"

#include <unicode/normalizer2.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

constexpr const char* kWestern = "windows-1252";

std::string convert(std::string_view text, const char* from, const char* to) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer source(ucnv_open(from, &status)), target(ucnv_open(to, &status));
  std::array<UChar, 256> pivot;
  UChar *pivotRead = pivot.data(), *pivotWritten = pivot.data();
  std::array<char, 4096> chunk;
  std::string result;
  const char* read = text.data();
  for (bool more = U_SUCCESS(status); more; more = status == U_BUFFER_OVERFLOW_ERROR) {
    char* written = chunk.data();
    status = U_ZERO_ERROR;
    ucnv_convertEx(target.getAlias(), source.getAlias(), &written, chunk.data() + chunk.size(), &read,
                   text.data() + text.size(), pivot.data(), &pivotRead, &pivotWritten, pivot.data() + pivot.size(),
                   false, true, &status);
    result.append(chunk.data(), written);
  }
  return result;
}

bool isUtf8(std::string_view text) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  for (size_t place = 0; place < text.size();) {
    UChar32 character = 0;
    U8_NEXT(bytes, place, text.size(), character);
    if (character < 0) return false;
  }
  return true;
}

const char* wideEncoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return "UTF-16LE";
  if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::string decodeText(std::string bytes) {
  if (const char* encoding = wideEncoding(bytes)) bytes = convert(bytes, encoding, "UTF-8");
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (isUtf8(bytes)) return bytes;

  std::string text;
  text.reserve(bytes.size());
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::string_view line = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
    text += isUtf8(line) ? std::string(line) : convert(line, kWestern, "UTF-8");
    rest.remove_prefix(line.size());
  }
  return text;
}

std::vector<std::string> otherReadings(std::string_view text) {
  std::vector<std::string> readings;
  const std::string bytes = convert(text, "UTF-8", kWestern);
  if (bytes == text) return readings;
  for (const char* page : {"windows-1250", "windows-1251", "windows-1253", "windows-1254", "windows-1255",
                           "windows-1256", "windows-1257", "windows-1258", "windows-874", "windows-932", "windows-936",
                           "windows-949", "windows-950", "cp850", "cp866", "macintosh"}) {
    readings.push_back(convert(bytes, page, "UTF-8"));
  }
  return readings;
}

std::string foldName(std::string_view name) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* folder = icu::Normalizer2::getNFKCCasefoldInstance(status);
  if (U_FAILURE(status)) return lowerCase(name);
  std::string folded;
  return folder->normalize(icu::UnicodeString::fromUTF8(decodeText(std::string(name))), status).toUTF8String(folded);
}

std::string lowerCase(std::string_view ascii) {
  std::string result(ascii);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && static_cast<uint8_t>(text.front()) <= ' ') text.remove_prefix(1);
  while (!text.empty() && static_cast<uint8_t>(text.back()) <= ' ') text.remove_suffix(1);
  return text;
}

std::string_view unquoted(std::string_view text) {
  text = trimmed(text);
  const bool quoted = text.size() >= 2 && (text[0] == '"' || text[0] == '\'') && text.back() == text[0];
  return quoted ? text.substr(1, text.size() - 2) : text;
}

size_t lineAt(std::string_view text, size_t place) {
  return 1 + std::ranges::count(text.substr(0, place), '\n');
}

std::string decodePercents(std::string_view uri) {
  std::string result;
  for (size_t place = 0; place < uri.size(); ++place) {
    const char* digits = uri.data() + place + 1;
    uint8_t byte = 0;
    const bool escape =
        uri[place] == '%' && place + 2 < uri.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    result += escape ? static_cast<char>(byte) : uri[place];
    if (escape) place += 2;
  }
  return result;
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](uint8_t byte) { return byte < ' ' || byte == 127; }, ' ');
  return decodeText(std::move(text));
}

std::string excerpt(std::string_view text) {
  constexpr size_t kLength = 40;
  std::string start(text.substr(0, kLength));
  std::ranges::replace_if(
      start, [](uint8_t byte) { return byte < ' ' || byte > '~'; }, '?');
  return fmt::format("\"{}{}\"", start, text.size() > kLength ? "..." : "");
}

}  // namespace scancast::importing
