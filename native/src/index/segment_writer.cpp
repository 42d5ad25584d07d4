#include "index/segment_writer.h"

#include "index/unicode.h"

namespace axle::index {
namespace {

// As much as git looks at to tell text from binary.
constexpr size_t kHeadBytes = 8000;
constexpr size_t kLongestName = 200;

// Text in UTF-16 has zero bytes, but never a zero unit.
bool may_be_utf16(std::string_view head) {
  for (size_t at = 0; at + 1 < head.size(); at += 2) {
    if (head[at] == 0 && head[at + 1] == 0) return false;
  }
  return true;
}

// Prose is often written with one line for each paragraph.
bool is_minified(size_t bytes, size_t lines, Syntax syntax) {
  return bytes > 4000 && bytes / lines > (syntax == Syntax::prose ? 4000u : 400u);
}

bool says_generated(std::string_view text) {
  const std::string_view top = text.substr(0, 400);
  return top.find("DO NOT EDIT") != top.npos || top.find("@generated") != top.npos;
}

void append(std::string& bytes, const auto& items) {
  if (!items.empty())
    bytes.append(reinterpret_cast<const char*>(items.data()), std::span(items).size_bytes());
}

uint32_t count_of(const auto& items) { return static_cast<uint32_t>(items.size()); }

}  // namespace

uint32_t SegmentWriter::add_name(std::string_view name) {
  names_ += name;
  return count_of(names_) - count_of(name);
}

void SegmentWriter::add_skipped(std::string_view path, uint64_t stamp) {
  FileRecord& file = files_.emplace_back();
  file.stamp = stamp;
  file.path_offset = add_name(path);
  file.path_size = count_of(path);
  file.first_chunk = file.first_test_chunk = count_of(chunks_);
  file.first_definition = count_of(definitions_);
}

bool SegmentWriter::add(std::string_view path, uint64_t stamp, std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  const std::string_view head = text.substr(0, kHeadBytes);
  const bool has_zero = head.find('\0') != head.npos;
  if (has_zero && may_be_utf16(head)) return false;
  if (has_zero || text.empty()) return add_skipped(path, stamp), true;

  layout_.scan(text);
  if (!layout_.is_ascii() && !is_utf8(text)) return false;
  const bool has_old_mac_lines =
      layout_.line_count() == 1 && text.back() != '\n' && head.find('\r') != head.npos;
  if (has_old_mac_lines) return false;
  add_skipped(path, stamp);
  const Syntax syntax = syntax_of(path);
  if (is_minified(text.size(), layout_.line_count(), syntax)) return true;

  add_chunks(path, syntax);
  FileRecord& file = files_.back();
  const Role role = role_of(path);
  file.role = static_cast<uint32_t>(role == Role::source && says_generated(text) ? Role::borrowed : role);
  file.chunks = count_of(chunks_) - file.first_chunk;
  file.definitions = count_of(definitions_) - file.first_definition;
  file.bytes = count_of(text);
  file.words = static_cast<uint32_t>(layout_.word_count());
  bytes_ += text.size();
  return true;
}

void SegmentWriter::add_chunks(std::string_view path, Syntax syntax) {
  outline_text(layout_, syntax, outline_);
  inverter_.add_path(path);

  auto definition = outline_.definitions.begin();
  uint32_t start = 0;
  size_t word = 0;
  for (const uint32_t end : outline_.chunk_ends) {
    const size_t first_word = word;
    while (word < layout_.word_count() && layout_.word_start(word) < layout_.line_start(end)) ++word;
    inverter_.add_words(layout_, first_word, word);
    for (; definition != outline_.definitions.end() && definition->line < end; ++definition) {
      add_definition(*definition);
    }
    inverter_.close_chunk();

    chunks_.push_back({hash_bytes(layout_.lines(start, end)), start + 1, end});
    summaries_.push_back({static_cast<uint16_t>(files_.size() - 1),
                          static_cast<uint16_t>(std::min<size_t>(word - first_word, 0xFFFF))});
    if (start < outline_.tests_start) files_.back().first_test_chunk = count_of(chunks_);
    start = end;
  }
}

void SegmentWriter::add_definition(const PlacedDefinition& definition) {
  const auto [kind, name] = static_cast<const Definition&>(definition);
  if (name.size() > kLongestName) return;
  if (definition.line < outline_.tests_start) {
    inverter_.add_definition(name, kind == DefinitionKind::type ? Standing::type_name : Standing::name);
  }
  if (kind == DefinitionKind::constant) return;
  definitions_.push_back(
      {add_name(name), definition.line + 1, static_cast<uint16_t>(name.size()), static_cast<uint16_t>(kind)});
}

std::string_view SegmentWriter::finish() {
  const auto [terms, postings] = inverter_.encode(summaries_);
  const Header header{.checksum = 0,
                      .magic = kMagic,
                      .version = kFormatVersion,
                      .files = count_of(files_),
                      .chunks = count_of(chunks_),
                      .terms = count_of(terms),
                      .definitions = count_of(definitions_),
                      .name_bytes = count_of(names_),
                      .posting_bytes = count_of(postings)};

  output_.reserve(size_in_bytes(header));
  append(output_, std::span(&header, 1));
  append(output_, files_);
  append(output_, chunks_);
  append(output_, terms);
  append(output_, definitions_);
  append(output_, summaries_);
  append(output_, names_);
  append(output_, postings);

  const uint64_t checksum = extend_checksum(0, std::string_view(output_).substr(sizeof header.checksum));
  std::memcpy(output_.data(), &checksum, sizeof checksum);
  return output_;
}

void SegmentWriter::clear() {
  files_.clear();
  chunks_.clear();
  summaries_.clear();
  definitions_.clear();
  names_.clear();
  inverter_.clear();
  output_.clear();
  bytes_ = 0;
}

}  // namespace axle::index
