// Text as people save it: encodings, letter case, quotes and escapes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace scancast::importing {

/// Any saved text as UTF-8 with no byte-order mark. UTF-16 and UTF-32 are known by their mark or their zero bytes.
/// A line that is not valid UTF-8 is read as Windows-1252.
std::string decodeText(std::string bytes);

/// What `decodeText` would have made of `text` if it had assumed each of the other Windows code pages.
std::vector<std::string> otherReadings(std::string_view text);

/// Equal for names that differ only in letter case or Unicode normal form.
std::string foldName(std::string_view name);

std::string lowerCase(std::string_view ascii);
std::string_view trimmed(std::string_view text);
/// Also takes off a pair of quotes.
std::string_view unquoted(std::string_view text);
/// The number of the line, from 1, in which byte `place` lies.
size_t lineAt(std::string_view text, size_t place);
std::string decodePercents(std::string_view uri);
/// Valid UTF-8 with no control characters, which would act on a terminal.
std::string printable(std::string text);
/// The start of `text`, printable and in quotes, for a message.
std::string excerpt(std::string_view text);

}  // namespace scancast::importing
