// What a note or a published view holds besides its text: who made it and when, the view, and the replies.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace scancast {

/// Times are seconds since 1970, or 0 for none.
struct Reply {
  std::string id;  ///< That of the edit which made it.
  std::string text, author, person;
  int64_t time = 0, reworded = 0;
};

/// A note of format 1 has a blank one.
struct Annotation {
  std::string person;  ///< The author's; see `personOf`.
  int64_t time = 0, reworded = 0;
  std::string about;  ///< The id of the object that the note is pinned to, or empty.
  std::string view;   ///< A JSON object of view fields, or empty.
  bool resolved = false;
  std::vector<Reply> replies;

  /// About what it takes in a message.
  size_t bytes() const;
};

/// The stored form. Reading it throws what the JSON library throws.
nlohmann::json annotationJson(const Annotation& annotation);
Annotation parseAnnotation(const nlohmann::json& stored);

/// A public id for whoever knows a secret key, from which the key cannot be found.
std::string personOf(const std::string& key);
/// ISO 8601, in UTC.
std::string timeText(int64_t time);

}  // namespace scancast
