#include "index/retrieve.h"

#include <algorithm>
#include <cmath>

namespace axle::index {
namespace {

constexpr size_t kChunksOfFile = 10;

// A term is worth up to 1 for its count in a chunk, and as much for its count in the file. These add to that.
constexpr float kChunkBonus[] = {0, 0.25f, 0.4f, 0.5f};  // By `Standing`.
constexpr float kFileBonus[] = {0, 0.15f, 0.2f, 0.3f};
constexpr float kTitleWeight = 0.35f;
constexpr float kFolderWeight = 0.2f;

// Below BM25's 1, because the rarest word of a question is often just one that programmers do not use.
constexpr float kRarityPower = 0.6f;
constexpr float kTestPrior = 0.45f;

float prior_of(Role role, const Query& query) {
  switch (role) {
    case Role::facade:
      return 0.8f;
    case Role::test:
      return query.mentions_tests ? 1 : kTestPrior;
    case Role::example:
      return query.mentions_examples ? 1 : 0.5f;
    case Role::docs:
      return query.mentions_docs ? 1 : 0.5f;
    case Role::data:
      return 0.5f;
    case Role::borrowed:
      return 0.6f;
    default:
      return 1;
  }
}

// BM25's curve, from 0 towards 1 as a term comes up more often in a text of some length.
struct Saturation {
  float base, per_word;

  Saturation(float k1, float b, double words, double texts)
      : base(k1 * (1 - b)), per_word(static_cast<float>(k1 * b * texts / std::max(words, 1.0))) {}

  float operator()(uint32_t count, uint32_t words) const {
    return static_cast<float>(count) /
           (static_cast<float>(count) + base + per_word * static_cast<float>(words));
  }
};

float rarity(double holders, double all) {
  holders = std::max(holders, 1.0);
  return static_cast<float>(std::log(1 + (std::max(all - holders, 0.0) + 0.5) / (holders + 0.5)));
}

struct Totals {
  double files = 0, chunks = 0, words = 0;
};

Totals totals_of(std::span<const Source> sources) {
  Totals totals;
  for (const Source& source : sources) {
    totals.files += static_cast<double>(source.segment->files().size());
    totals.chunks += static_cast<double>(source.segment->chunks().size());
    totals.words += static_cast<double>(source.segment->words());
  }
  return totals;
}

std::vector<float> shares_of(std::span<const Source> sources, const Query& query, const Totals& totals) {
  std::vector<float> shares;
  float sum = 0;
  for (const QueryTerm& term : query.terms) {
    double chunks = 0, files = 0;
    for (const Source& source : sources) {
      const Postings postings = source.segment->find(term.hash);
      chunks += postings.chunks;
      files += postings.files;
    }
    const float rare = std::lerp(rarity(chunks, totals.chunks), rarity(files, totals.files), 0.3f);
    shares.push_back(term.weight * std::pow(rare, kRarityPower));
    if (!term.is_guess && chunks > 0) sum += shares.back();
  }
  if (sum > 0) {
    for (float& share : shares) share /= sum;
  }
  return shares;
}

// Adds up the scores of one segment at a time, in arrays small enough to stay in the cache.
class Scorer {
 public:
  Scorer(const Query& query, const std::vector<float>& shares, const Totals& totals)
      : query_(query),
        shares_(shares),
        in_chunk_(1.2f, 0.5f, totals.words, totals.chunks),
        in_file_(4.0f, 0.4f, totals.words, totals.files) {}

  void score(const Segment& segment) {
    chunks_.assign(segment.chunks().size(), 0);
    files_.assign(segment.files().size(), 0);
    best_chunks_.assign(segment.files().size(), 0);
    for (size_t at = 0; at < shares_.size(); ++at) {
      const uint64_t term = query_.terms[at].hash;
      add_text(segment, segment.find(term), shares_[at]);
      add_path(segment, segment.find(title_term(term)), shares_[at] * kTitleWeight);
      add_path(segment, segment.find(folder_term(term)), shares_[at] * kFolderWeight);
    }
  }

  // No less than `file_score`, and quicker. 0 for a file that has none of the terms.
  float ceiling(size_t file) const { return files_[file] + best_chunks_[file]; }

  float file_score(const FileRecord& file, size_t at) const {
    float best = 0;
    for (uint32_t chunk = file.first_chunk; chunk < file.first_chunk + file.chunks; ++chunk) {
      best = std::max(best, chunk_score(file, chunk));
    }
    return files_[at] + best;
  }

  std::vector<ScoredChunk> best_chunks(const FileRecord& file) const {
    std::vector<ScoredChunk> best;
    for (uint32_t chunk = file.first_chunk; chunk < file.first_chunk + file.chunks; ++chunk) {
      if (chunks_[chunk] > 0) best.push_back({chunk, chunk_score(file, chunk)});
    }
    if (best.empty()) return {{file.first_chunk, 0}};

    const auto end = best.begin() + static_cast<ptrdiff_t>(std::min(best.size(), kChunksOfFile));
    std::partial_sort(best.begin(), end, best.end(), [](const ScoredChunk& a, const ScoredChunk& b) {
      return a.score != b.score ? a.score > b.score : a.chunk < b.chunk;
    });
    return {best.begin(), end};
  }

 private:
  float chunk_score(const FileRecord& file, uint32_t chunk) const {
    return chunks_[chunk] * (chunk < file.first_test_chunk || query_.mentions_tests ? 1 : kTestPrior);
  }

  void add_text(const Segment& segment, const Postings& postings, float share) {
    size_t file = files_.size();
    uint32_t count = 0;
    float best = 0;
    Standing standing = Standing::used;
    const auto close_file = [&] {
      if (file >= files_.size()) return;
      best_chunks_[file] = std::max(best_chunks_[file], best);
      const float text = in_file_(count, segment.file_words()[file]);
      files_[file] += share * (text + kFileBonus[static_cast<size_t>(standing)]);
    };

    const auto summaries = segment.summaries();
    postings.for_each([&](const Posting& posting) {
      const ChunkSummary chunk = summaries[posting.chunk];
      const float bonus = kChunkBonus[static_cast<size_t>(posting.standing)];
      const float score = chunks_[posting.chunk] += share * (in_chunk_(posting.count, chunk.words) + bonus);
      if (chunk.file != file) {
        close_file();
        file = chunk.file;
        count = 0;
        best = 0;
        standing = Standing::used;
      }
      count += posting.count;
      best = std::max(best, score);
      standing = std::max(standing, posting.standing);
    });
    close_file();
  }

  void add_path(const Segment& segment, const Postings& postings, float score) {
    postings.for_each([&](const Posting& posting) {
      const size_t file = segment.summaries()[posting.chunk].file;
      if (file < files_.size()) files_[file] += score;
    });
  }

  const Query& query_;
  const std::vector<float>& shares_;
  Saturation in_chunk_, in_file_;
  std::vector<float> chunks_, files_, best_chunks_;
};

}  // namespace

Retrieved retrieve(std::span<const Source> sources, const Query& query, size_t count) {
  const Totals totals = totals_of(sources);
  Retrieved found{{}, shares_of(sources, query, totals)};
  Scorer scorer(query, found.shares, totals);

  // A heap with the worst on top. Paths settle ties, so the order of the segments does not matter.
  auto& best = found.files;
  const auto is_better = [](const Candidate& a, const Candidate& b) {
    const float first = a.score * a.prior, second = b.score * b.prior;
    return first != second ? first > second : a.segment->path(*a.file) < b.segment->path(*b.file);
  };

  for (const auto& [segment, is_live] : sources) {
    scorer.score(*segment);
    for (size_t at = 0; at < segment->files().size(); ++at) {
      const float ceiling = scorer.ceiling(at);
      if (ceiling == 0 || (best.size() == count && ceiling < best.front().score * best.front().prior))
        continue;
      const FileRecord& file = segment->files()[at];
      if (file.chunks == 0 || !(*is_live)[at]) continue;

      Candidate candidate{
          segment, &file, scorer.file_score(file, at), prior_of(static_cast<Role>(file.role), query), {}};
      if (best.size() == count) {
        if (!is_better(candidate, best.front())) continue;
        std::pop_heap(best.begin(), best.end(), is_better);
        best.pop_back();
      }
      candidate.chunks = scorer.best_chunks(file);
      best.push_back(std::move(candidate));
      std::push_heap(best.begin(), best.end(), is_better);
    }
  }
  return found;
}

}  // namespace axle::index
