#include "index/rank.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "index/ascii.h"
#include "index/definitions.h"
#include "index/split.h"
#include "index/stem.h"

namespace axle::index {
namespace {

// So many files get a closer look, at names that the index holds only as hashes.
constexpr size_t kFewestCandidates = 100;

// A file that matches every term well comes here with a score of about 2.
constexpr float kTitleBonus = 0.6f;
constexpr float kSymbolBonus = 1.5f;
constexpr float kMentionBonus = 0.3f;
constexpr float kNextChunkShare = 0.55f;

// 1 for the same stem, less if one is a piece of the other, as "dispatch" is of "urldispatch".
float likeness(std::string_view name, std::string_view term) {
  if (name == term) return 1;
  if (std::min(name.size(), term.size()) < 4) return 0;
  return name.starts_with(term) || name.ends_with(term) || term.starts_with(name) ? 0.6f : 0;
}

// Rewards a file whose name says what the query says, and little else.
float title_score(std::string_view path, const Query& query, const std::vector<float>& shares) {
  Splitter splitter;
  splitter.split(title_of(path));
  if (splitter.parts().empty()) return 0;

  std::string stemmed;
  std::vector<float> matches(query.terms.size());
  const auto match = [&](std::string_view name, bool must_be_same) {
    stem(name, stemmed);
    float best = 0;
    for (size_t at = 0; at < matches.size(); ++at) {
      const QueryTerm& term = query.terms[at];
      const float alike = must_be_same || term.is_guess ? stemmed == term.stem : likeness(stemmed, term.stem);
      matches[at] = std::max(matches[at], alike);
      best = std::max(best, alike);
    }
    return best;
  };

  float covered = 0;
  for (const std::string_view part : splitter.parts()) covered += match(part, false);
  covered = std::max(covered / static_cast<float>(splitter.parts().size()), match(splitter.joined(), true));

  float asked = 0;
  for (size_t at = 0; at < matches.size(); ++at) asked += matches[at] * shares[at];
  return kTitleBonus * std::sqrt(std::min(asked, 1.0f)) * covered;
}

bool is_same_but_for_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, to_lower, to_lower);
}

struct Defined {
  float score = 0;
  uint32_t line = 0;
  bool is_function = false;
};

// Rewards a file that defines a name of the query, spelt the same.
Defined definition_score(const Candidate& candidate, const Query& query) {
  Defined best;
  if (query.symbols.empty()) return best;
  for (const DefinitionRecord& definition : candidate.segment->definitions(*candidate.file)) {
    for (const std::string& symbol : query.symbols) {
      if (symbol.size() != definition.name_size) continue;
      const std::string_view name = candidate.segment->name(definition);
      if (query.is_symbol ? !is_same_but_for_case(name, symbol) : name != symbol) continue;

      const auto kind = static_cast<DefinitionKind>(definition.kind);
      const float of_kind = kind == DefinitionKind::type ? 1 : kind == DefinitionKind::function ? 0.8f : 0.6f;
      const float score = of_kind * (name == symbol ? 1 : 0.4f);
      if (score > best.score) best = {score, definition.line, kind == DefinitionKind::function};
    }
  }
  best.score *= query.is_symbol ? kSymbolBonus : kMentionBonus;
  return best;
}

void put_first(Candidate& candidate, uint32_t line) {
  const auto all = candidate.segment->chunks().subspan(candidate.file->first_chunk, candidate.file->chunks);
  const auto holder =
      std::ranges::find_if(all, [line](const ChunkRecord& chunk) { return chunk.last_line >= line; });
  if (holder == all.end()) return;

  const ScoredChunk first{candidate.file->first_chunk + static_cast<uint32_t>(holder - all.begin()),
                          candidate.chunks.front().score};
  std::erase_if(candidate.chunks, [&](const ScoredChunk& other) { return other.chunk == first.chunk; });
  candidate.chunks.insert(candidate.chunks.begin(), first);
}

// Each further chunk of a file counts less, so that one file does not fill the list.
void add_hits(const Candidate& candidate, std::vector<Hit>& hits) {
  const float best = candidate.chunks.front().score;
  float score = candidate.score * candidate.prior;
  for (const ScoredChunk& scored : candidate.chunks) {
    const ChunkRecord& chunk = candidate.segment->chunks()[scored.chunk];
    hits.push_back({std::string(candidate.segment->path(*candidate.file)), chunk.first_line, chunk.last_line,
                    best > 0 ? score * scored.score / best : score});
    score *= kNextChunkShare;
  }
}

}  // namespace

std::vector<Hit> rank(std::span<const Source> sources, std::string_view text, size_t limit) {
  const Query query = parse_query(text);
  auto [candidates, shares] = retrieve(sources, query, std::max(limit, kFewestCandidates));

  std::vector<Hit> hits;
  for (Candidate& candidate : candidates) {
    const Defined defined = definition_score(candidate, query);
    // A question about a type is mostly answered by one of its members, not by its first line.
    if (defined.is_function || (query.is_symbol && defined.line > 0)) put_first(candidate, defined.line);
    candidate.score += defined.score + title_score(candidate.segment->path(*candidate.file), query, shares);
    add_hits(candidate, hits);
  }

  const auto end = hits.begin() + static_cast<ptrdiff_t>(std::min(hits.size(), limit));
  std::partial_sort(hits.begin(), end, hits.end(), [](const Hit& a, const Hit& b) {
    return std::tie(b.score, a.path, a.first_line) < std::tie(a.score, b.path, b.first_line);
  });
  hits.erase(end, hits.end());
  return hits;
}

}  // namespace axle::index
