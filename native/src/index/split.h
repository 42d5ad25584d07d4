#pragma once

#include <string_view>
#include <vector>

namespace axle::index {

// Splits a word into its parts, in lower case: "parseHTTPHeader" and "parse_http_header" give the same
// three. A run of an unspaced script gives each character, and each pair of neighbours.
class Splitter {
 public:
  // The results last until the next call, and `kPadding` bytes after each are readable.
  void split(std::string_view word);

  const std::vector<std::string_view>& parts() const { return parts_; }
  // The parts joined, if the word is one identifier of several parts. Otherwise empty.
  std::string_view whole() const {
    return is_identifier_ && parts_.size() > 1 ? joined() : std::string_view();
  }
  std::string_view joined() const { return {folded_.data(), size_}; }

 private:
  void split_ascii(std::string_view word);
  void split_unicode(std::string_view word);
  void end_part(size_t end);

  std::vector<char> folded_;
  size_t size_ = 0;
  std::vector<std::string_view> parts_;
  size_t part_start_ = 0;
  bool is_identifier_ = true;
};

}  // namespace axle::index
