#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <thread>

#include "index/build.h"
#include "index/index.h"
#include "index/segment_writer.h"
#include "index/tree.h"

namespace axle::index {
namespace {

const CancelFlag kNever{false};

struct Folders {
  Folders() { std::filesystem::create_directories(root); }
  ~Folders() { std::filesystem::remove_all(top); }

  WantedFile write(const std::string& name, const std::string& text) {
    std::ofstream(root + "/" + name, std::ios::binary) << text;
    return {name, hash_bytes(text), text.size()};
  }

  const std::string top = testing::TempDir() + "axle-index-" + std::to_string(std::random_device()());
  const std::string root = top + "/root";
  const std::string store = top + "/store";
};

void finish(Index& index) {
  while (index.step(kNever).pending > 0) continue;
}

std::string best_path(Index& index, const std::string& query) {
  const auto hits = index.search(query, 1);
  return hits.empty() ? "" : hits.front().path;
}

std::string function_named(const std::string& name) { return "def " + name + "():\n    return shared\n"; }

TEST(IndexStore, AFuzzedSegmentIsRefusedOrReadWithinItsBytes) {
  SegmentWriter writer;
  for (int file = 0; file < 6; ++file) {
    std::string text;
    for (int item = 0; item < 20; ++item) text += function_named("load_item" + std::to_string(item * file));
    const size_t size = text.size();
    text.append(kPadding, '\0');
    ASSERT_TRUE(writer.add("load/item" + std::to_string(file), 1, std::string_view(text).substr(0, size)));
  }
  const std::string sound(writer.finish());

  std::mt19937 random(3);
  int refused = 0, with_hits = 0;
  for (int round = 0; round < 1500; ++round) {
    const size_t size = round % 10 == 0 ? random() % sound.size() : sound.size();
    std::vector<char> bytes(sound.data(), sound.data() + size);
    for (size_t flips = random() % 40; flips > 0 && size > 0; --flips)
      bytes[random() % size] = static_cast<char>(random());
    try {
      const Segment segment({bytes.data(), size});
      const std::vector<bool> is_live(segment.files().size(), true);
      const Source source{&segment, &is_live};
      with_hits += !rank({&source, 1}, round % 2 ? "load_item4" : "shared load item", 10).empty();
    } catch (const DamagedSegment&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
  EXPECT_GT(with_hits, 100);
}

TEST(IndexStore, ManyEditsLeaveFewSegmentsAndOnlyTheLatestText) {
  Folders folders;
  Index index(folders.root, folders.store);
  std::mt19937 random(4);
  std::map<std::string, std::string> latest;
  for (int edit = 0; edit < 150; ++edit) {
    const std::string name = std::to_string(random() % 60) + ".py";
    const std::string before = std::exchange(latest[name], "word" + std::to_string(edit));
    index.want({folders.write(name, function_named(latest[name]))}, {});
    finish(index);
    ASSERT_EQ(best_path(index, before), "");
    ASSERT_LE(list_folder(folders.store).size(), 8u);
  }
  for (const auto& [name, word] : latest) ASSERT_EQ(best_path(index, word), name);
}

TEST(IndexStore, ThreadsBuildEachFileOnce) {
  Folders folders;
  std::vector<WantedFile> files;
  for (int file = 0; file < 100; ++file) {
    files.push_back(folders.write(std::to_string(file), function_named("word" + std::to_string(file))));
  }
  const std::optional<std::string> on_disk;
  std::vector<BuildItem> items;
  for (const WantedFile& file : files) items.push_back({file.path, file.stamp, &on_disk});

  std::vector<SegmentWriter> writers(4);
  EXPECT_THROW(build_segments(folders.root, folders.store, items, writers, CancelFlag{true}), Cancelled);
  build_segments(folders.root, folders.store, items, writers, kNever);
  Index index(folders.root, folders.store);
  index.want(files, {});
  EXPECT_EQ(index.check().pending, 0u);
  EXPECT_EQ(index.search("shared", 1000).size(), 100u);
}

TEST(IndexStore, TwoIndexesWorkOnOneStoreAtOnce) {
  Folders folders;
  std::vector<WantedFile> files;
  for (int file = 0; file < 40; ++file) {
    files.push_back(folders.write(std::to_string(file), function_named("word" + std::to_string(file))));
  }

  Index one(folders.root, folders.store), other(folders.root, folders.store);
  const auto add_all = [&files](Index& index) {
    for (const WantedFile& file : files) {
      index.want({file}, {});
      index.step(kNever);
    }
  };
  std::thread second(add_all, std::ref(other));
  add_all(one);
  second.join();

  finish(one);
  EXPECT_EQ(other.check().pending, 0u);
  for (Index* index : {&one, &other}) EXPECT_EQ(index->search("shared", 1000).size(), 40u);
}

TEST(IndexStore, ATreeReportsTheFoldersThatChangedWithAndWithoutWatches) {
  for (const size_t watches : {size_t{0}, size_t{1000}}) {
    Folders folders;
    std::vector<std::string> names;
    for (int folder = 0; folder < 80; ++folder) {
      names.push_back(std::to_string(folder));
      std::filesystem::create_directory(folders.root + "/" + names.back());
    }

    Tree tree(folders.root, watches);
    EXPECT_EQ(tree.enter(names).size(), names.size());
    EXPECT_TRUE(tree.changes().empty());

    tree.leave({"8"});
    folders.write("7/new", "text");
    folders.write("8/new", "text");
    const auto changes = tree.changes();
    ASSERT_EQ(changes.size(), 1u);
    EXPECT_EQ(changes[0].folder + "/" + changes[0].entries.at(0).name, "7/new");
  }
}

}  // namespace
}  // namespace axle::index
