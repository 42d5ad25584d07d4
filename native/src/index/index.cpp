#include "index/index.h"

#include <algorithm>

#include "index/background.h"
#include "index/build.h"
#include "io/file.h"

namespace axle::index {
namespace {

// What a file costs to build, in bytes of text. Opening one is worth about a kilobyte.
uint64_t weight_of(uint64_t bytes) { return (bytes <= kLargestFile ? bytes : 0) + 1024; }

// Reads rather than maps, so that a segment is in the core's memory only as far as searches touch it.
bool has_sound_checksum(const std::string& path) {
  const File file(path);
  std::vector<uint8_t> buffer(kChecksumBlock);
  const auto read = [&](uint64_t offset) {
    return std::string_view(reinterpret_cast<const char*>(buffer.data()), file.read(offset, buffer).size());
  };

  uint64_t checksum = 0;
  for (uint64_t at = sizeof checksum; at < file.size(); at += kChecksumBlock) {
    checksum = extend_checksum(checksum, read(at));
  }
  const std::string_view start = read(0);
  return start.size() >= sizeof(Header) && load8(start.data()) == checksum;
}

}  // namespace

void Index::release(Entry& entry) {
  if (!entry.holder) return;
  entry.holder->is_live[entry.file] = false;
  entry.holder->held[entry.file] = nullptr;
  entry.holder->live_weight -= weight_of(entry.holder->segment.files()[entry.file].bytes);
  entry.holder = nullptr;
}

void Index::want(std::vector<WantedFile> files, const std::vector<std::string>& unwanted) {
  bool is_any_excluded = false;
  for (const std::string& path : unwanted) {
    const auto found = entries_.find(path);
    if (found == entries_.end()) continue;
    release(found->second);
    pending_.erase(path);
    entries_.erase(found);
    is_any_excluded = is_any_excluded || path_exists(join_path(root_, path));
  }

  for (WantedFile& file : files) {
    const auto [found, is_new] = entries_.try_emplace(std::move(file.path));
    Entry& entry = found->second;
    if (!is_new && entry.stamp == file.stamp) continue;
    release(entry);
    entry = {file.stamp, file.size, nullptr, 0, std::nullopt};
    pending_.emplace(found->first, &entry);
  }

  if (!is_any_excluded) return;
  sync_store();
  for (auto& [name, stored] : segments_) retire_if_holding_excluded(*stored);
}

void Index::supply(const std::string& path, std::string text) {
  if (const auto found = pending_.find(path); found != pending_.end()) found->second->text = std::move(text);
}

// Does not touch the mapping, which may be that of a file that has shrunk.
void Index::for_each_entry(Stored& stored, const std::function<void(const std::string&, Entry&)>& visit) {
  for (auto* held : stored.held) {
    if (held) visit(held->first, held->second);
  }
}

void Index::retire(Stored& stored) {
  stored.is_retiring = true;
  for_each_entry(stored, [this](const std::string& path, Entry& entry) { pending_.emplace(path, &entry); });
}

// A file that is there but not wanted has been excluded. Its words must not stay on disk.
void Index::retire_if_holding_excluded(Stored& stored) {
  for (size_t at = 0; at < stored.is_live.size(); ++at) {
    if (stored.is_live[at]) continue;
    const std::string_view path = stored.segment.path(stored.segment.files()[at]);
    if (!entries_.contains(path) && path_exists(join_path(root_, path))) return retire(stored);
  }
}

void Index::adopt(const FolderEntry& found, bool is_own) {
  const std::string path = join_path(store_, found.name);
  std::unique_ptr<Stored> stored;
  try {
    if (!is_own && !has_sound_checksum(path)) throw DamagedSegment();
    stored = std::make_unique<Stored>(path, found);
  } catch (const DamagedSegment&) {
    return remove_file(path);
  } catch (const FileError&) {
    // Another core may just have deleted it. Any other fault with our own would only come again.
    if (is_own && path_exists(path)) throw;
    return;
  }

  for (uint32_t at = 0; at < stored->is_live.size(); ++at) {
    const FileRecord& file = stored->segment.files()[at];
    stored->weight += weight_of(file.bytes);
    const auto wanted = entries_.find(stored->segment.path(file));
    if (wanted == entries_.end() || wanted->second.stamp != file.stamp) continue;

    Entry& entry = wanted->second;
    if (entry.holder && !entry.holder->is_retiring && entry.holder->name > stored->name) continue;
    release(entry);
    entry = {entry.stamp, entry.size, stored.get(), at, std::nullopt};
    stored->is_live[at] = true;
    stored->held[at] = &*wanted;
    stored->live_weight += weight_of(file.bytes);
    pending_.erase(wanted->first);
  }
  retire_if_holding_excluded(*stored);
  segments_.emplace(found.name, std::move(stored));
}

// Runs before every use of the mappings, since reading one whose file was cut short would end the process.
void Index::sync_store(const std::vector<std::string>& own) {
  std::map<std::string, FolderEntry> on_disk;
  for (FolderEntry& entry : list_folder(store_)) {
    if (entry.name.ends_with(kSegmentExtension)) on_disk.emplace(entry.name, entry);
  }

  std::erase_if(segments_, [&](const auto& loaded) {
    const auto found = on_disk.find(loaded.first);
    if (found != on_disk.end() && found->second.stamp == loaded.second->stamp) return false;
    retire(*loaded.second);
    for_each_entry(*loaded.second, [this](const std::string&, Entry& entry) { release(entry); });
    return true;
  });

  for (const std::string& name : own) {
    // Otherwise it would be built again without end.
    if (!on_disk.contains(name) && path_exists(join_path(store_, name))) {
      throw FileError("EIO", "Cannot list the search index in " + store_);
    }
  }
  for (const auto& [name, entry] : on_disk) {
    if (!segments_.contains(name)) adopt(entry, std::ranges::count(own, name) > 0);
  }

  for (auto at = segments_.begin(); at != segments_.end();) {
    if (at->second->live_weight > 0) {
      ++at;
      continue;
    }
    // Windows deletes no file that is mapped.
    const std::string path = join_path(store_, at->first);
    at = segments_.erase(at);
    remove_file(path);
  }
}

// Small segments join the next one when that makes them grow by half. So there are few, and a file
// is built again only a few times before it lies in a large one.
void Index::retire_wasteful() {
  uint64_t coming = 0;
  for (auto at = pending_.begin(); at != pending_.end() && coming < kSegmentBytes; ++at) {
    coming += weight_of(at->second->size);
  }

  std::vector<Stored*> by_size;
  for (auto& [name, stored] : segments_) {
    if (!stored->is_retiring) by_size.push_back(stored.get());
  }
  std::ranges::sort(by_size, {}, &Stored::live_weight);
  for (Stored* stored : by_size) {
    const bool is_small =
        stored->live_weight <= 2 * coming && stored->live_weight + coming < kSegmentBytes / 4;
    const bool is_mostly_dead = stored->live_weight * 3 < stored->weight * 2;
    if (!is_small && !is_mostly_dead) continue;
    coming += stored->live_weight;
    retire(*stored);
  }
}

Progress Index::progress() const {
  Progress progress{entries_.size(), pending_.size(), 0, {}};
  for (const auto& [name, stored] : segments_) progress.bytes_on_disk += stored->mapping.bytes().size();
  return progress;
}

Progress Index::check() {
  writers_.clear();
  sync_store();
  return progress();
}

Progress Index::step(const CancelFlag& cancel) {
  sync_store();
  // Files that come back decoded were set aside from a step that has done this. Doing it again could
  // retire their neighbours, and go round for ever.
  const auto is_supplied = [](const auto& file) { return file.second->text.has_value(); };
  if (std::ranges::none_of(pending_, is_supplied)) retire_wasteful();
  if (pending_.empty()) return progress();

  const uint64_t budget = threads_for(pending_.size(), 1) * kSegmentBytes;
  std::vector<BuildItem> items;
  uint64_t weight = 0;
  for (auto at = pending_.begin();
       at != pending_.end() && weight < budget && items.size() < kMostFilesInSegment; ++at) {
    items.push_back({at->first, at->second->stamp, &at->second->text});
    weight += weight_of(at->second->size);
  }

  writers_.resize(threads_for(weight, kSegmentBytes / 8));
  const Built built = build_segments(root_, store_, items, writers_, cancel);
  sync_store(built.segments);
  if (pending_.empty()) writers_.clear();

  Progress result = progress();
  for (const size_t item : built.undecoded) result.undecoded.emplace_back(items[item].path);
  return result;
}

std::vector<Hit> Index::search(std::string_view query, size_t limit) {
  sync_store();
  std::vector<Source> sources;
  for (const auto& [name, stored] : segments_) sources.push_back({&stored->segment, &stored->is_live});
  return rank(sources, query, limit);
}

void Index::for_each_file(const std::optional<std::string>& path, const Visit& visit) {
  sync_store();
  const auto [first, end] = path ? entries_.equal_range(*path) : std::pair(entries_.begin(), entries_.end());
  for (auto at = first; at != end; ++at) {
    const Entry& entry = at->second;
    if (!entry.holder) continue;
    const FileRecord& file = entry.holder->segment.files()[entry.file];
    if (file.chunks > 0) visit(entry.holder->segment, file);
  }
}

}  // namespace axle::index
