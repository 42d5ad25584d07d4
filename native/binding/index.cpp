#include "index/index.h"

#include <mutex>

#include "exports.h"
#include "index/hash.h"
#include "index/segment_writer.h"
#include "index/tree.h"
#include "job.h"

// Long lists cross as one string with a NUL after each name, and one array of numbers. An object for each
// of 80,000 files would hold up the event loop.
namespace axle {
namespace {

using namespace axle::index;

// As many bits as a JavaScript number holds.
constexpr uint64_t kNumberMask = (uint64_t{1} << 53) - 1;

struct Table {
  std::string names;
  std::vector<double> numbers;

  void add(std::string_view name, std::initializer_list<uint64_t> values) {
    names.append(name).push_back('\0');
    for (const uint64_t value : values) numbers.push_back(static_cast<double>(value & kNumberMask));
  }
};

Napi::Value from_table(Napi::Env env, const Table& table) {
  auto numbers = Napi::Float64Array::New(env, table.numbers.size());
  std::copy(table.numbers.begin(), table.numbers.end(), numbers.Data());
  auto object = Napi::Object::New(env);
  object.Set("names", table.names);
  object.Set("numbers", numbers);
  return object;
}

std::string text_of(Napi::Value value) { return value.As<Napi::String>(); }

std::vector<std::string> split_names(std::string_view joined) {
  std::vector<std::string> names;
  for (size_t end; (end = joined.find('\0')) != joined.npos; joined.remove_prefix(end + 1)) {
    names.emplace_back(joined.substr(0, end));
  }
  return names;
}

// A folder's row has the number of rows that follow for its entries.
Table table_of(const std::vector<Listing>& listings) {
  Table table;
  for (const auto& [folder, entries] : listings) {
    table.add(folder, {entries.size(), 0, 0});
    for (const FolderEntry& entry : entries) {
      table.add(entry.name, {static_cast<uint64_t>(entry.type), entry.stamp, entry.size});
    }
  }
  return table;
}

Table table_of(const Progress& progress) {
  Table table{{}, {double(progress.files), double(progress.pending), double(progress.bytes_on_disk)}};
  for (const std::string& path : progress.undecoded) table.add(path, {});
  return table;
}

struct Engine {
  Engine(const std::string& root, const std::string& store, size_t most_watches)
      : tree(root, most_watches), index(root, store) {}

  Tree tree;
  Index index;
};

struct Shared {
  std::mutex mutex;
  std::unique_ptr<Engine> engine;
};

using Work = std::function<Table(Engine&, const CancelFlag&)>;

// Each of these reads its arguments on the event loop, and returns the work to do off it.

Work enter(const Napi::CallbackInfo& info) {
  return [entered = text_of(info[0]), left = text_of(info[1])](Engine& engine, const CancelFlag&) {
    engine.tree.leave(split_names(left));
    return table_of(engine.tree.enter(split_names(entered)));
  };
}

Work changes(const Napi::CallbackInfo&) {
  return [](Engine& engine, const CancelFlag&) { return table_of(engine.tree.changes()); };
}

Work want(const Napi::CallbackInfo& info) {
  const auto array = info[1].As<Napi::Float64Array>();
  return [paths = text_of(info[0]), numbers = std::vector(array.Data(), array.Data() + array.ElementLength()),
          unwanted = text_of(info[2])](Engine& engine, const CancelFlag&) {
    std::vector<WantedFile> files;
    for (std::string& path : split_names(paths)) {
      const size_t at = files.size() * 2;
      files.push_back({std::move(path), static_cast<uint64_t>(numbers.at(at)),
                       static_cast<uint64_t>(numbers.at(at + 1))});
    }
    engine.index.want(std::move(files), split_names(unwanted));
    return table_of(engine.index.check());
  };
}

Work supply(const Napi::CallbackInfo& info) {
  return [path = text_of(info[0]), text = text_of(info[1])](Engine& engine, const CancelFlag&) {
    engine.index.supply(path, text);
    return Table{};
  };
}

Work step(const Napi::CallbackInfo&) {
  return [](Engine& engine, const CancelFlag& cancel) { return table_of(engine.index.step(cancel)); };
}

Work search(const Napi::CallbackInfo& info) {
  return [query = text_of(info[0]), limit = info[1].As<Napi::Number>().Uint32Value()](Engine& engine,
                                                                                      const CancelFlag&) {
    Table table;
    for (const Hit& hit : engine.index.search(query, limit)) {
      table.add(hit.path, {hit.first_line, hit.last_line});
      table.numbers.push_back(hit.score);
    }
    return table;
  };
}

using AddRows = void (*)(Table&, const Segment&, const FileRecord&);

Work listing(Napi::Value path_or_none, AddRows add_rows) {
  const auto path = path_or_none.IsString() ? std::optional(text_of(path_or_none)) : std::nullopt;
  return [path, add_rows](Engine& engine, const CancelFlag&) {
    Table table;
    engine.index.for_each_file(
        path, [&](const Segment& segment, const FileRecord& file) { add_rows(table, segment, file); });
    return table;
  };
}

Work files(const Napi::CallbackInfo& info) {
  return listing(info[0], [](Table& table, const Segment& segment, const FileRecord& file) {
    table.add(segment.path(file), {});
  });
}

Work chunks(const Napi::CallbackInfo& info) {
  return listing(info[0], [](Table& table, const Segment& segment, const FileRecord& file) {
    for (const ChunkRecord& chunk : segment.chunks().subspan(file.first_chunk, file.chunks)) {
      table.add("", {chunk.first_line, chunk.last_line, chunk.content_hash});
    }
  });
}

// A file's row has line 0, and its definitions follow.
Work definitions(const Napi::CallbackInfo& info) {
  return listing(info[0], [](Table& table, const Segment& segment, const FileRecord& file) {
    if (file.definitions > 0) table.add(segment.path(file), {0, 0});
    for (const DefinitionRecord& definition : segment.definitions(file)) {
      table.add(segment.name(definition), {definition.line, definition.kind});
    }
  });
}

Napi::Value open_index(const Napi::CallbackInfo& info) {
  const auto shared = std::make_shared<Shared>();
  shared->engine =
      std::make_unique<Engine>(text_of(info[0]), text_of(info[1]), info[2].As<Napi::Number>().Uint32Value());

  auto object = Napi::Object::New(info.Env());
  const std::pair<const char*, Work (*)(const Napi::CallbackInfo&)> methods[] = {
      {"enter", enter},   {"changes", changes}, {"want", want},
      {"supply", supply}, {"step", step},       {"search", search},
      {"files", files},   {"chunks", chunks},   {"definitions", definitions}};
  for (const auto& method : methods) {
    object.Set(
        method.first,
        Napi::Function::New(info.Env(), [shared, prepare = method.second](const Napi::CallbackInfo& call) {
          const auto locked = [shared, work = prepare(call)](const CancelFlag& cancel) {
            const std::lock_guard lock(shared->mutex);
            if (!shared->engine) throw std::runtime_error("The search index is closed");
            return work(*shared->engine, cancel);
          };
          return start_job(call.Env(), locked, from_table);
        }));
  }

  object.Set("close", Napi::Function::New(info.Env(), [shared](const Napi::CallbackInfo& call) {
               const auto close = [shared](const CancelFlag&) {
                 const std::lock_guard lock(shared->mutex);
                 shared->engine.reset();
                 return Table{};
               };
               return start_job(call.Env(), close, from_table);
             }));
  return object;
}

Napi::Value hash_chunk(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), static_cast<double>(hash_bytes(text_of(info[0])) & kNumberMask));
}

}  // namespace

void export_index(Napi::Env env, Napi::Object exports) {
  exports.Set("openIndex", Napi::Function::New(env, open_index));
  exports.Set("hashChunk", Napi::Function::New(env, hash_chunk));
  exports.Set("indexFormat", kFormatVersion);
  exports.Set("largestIndexedFile", static_cast<double>(kLargestFile));
}

}  // namespace axle
