#include "index/stem.h"

#include <unordered_map>

#include "index/ascii.h"
#include "index/hash.h"

namespace axle::index {
namespace {

struct Ending {
  std::string_view text;
  std::string_view replacement;
  size_t shortest_rest;
};

// Of each list, the first ending that fits is replaced.
constexpr Ending kPlurals[] = {
    {"ies", "y", 2}, {"ss", "ss", 1}, {"us", "us", 1}, {"sis", "sis", 1}, {"s", "", 2}};
constexpr Ending kInflections[] = {{"ied", "y", 2}, {"eed", "eed", 1}, {"ing", "", 3},
                                   {"ed", "", 3},   {"ply", "ply", 1}, {"ly", "", 5}};
// Code names a thing for what it does, so "loader" and "validation" belong with "load" and "validate".
constexpr Ending kDerivations[] = {
    {"ification", "ify", 3}, {"ifier", "ify", 3},   {"isation", "iz", 4}, {"ise", "iz", 5},
    {"olution", "olv", 1},   {"ription", "rib", 3}, {"lusion", "lud", 2}, {"ation", "", 4},
    {"ator", "", 4},         {"ate", "", 4},        {"at", "", 5},        {"tion", "t", 3},
    {"sion", "s", 4},        {"ment", "", 5},       {"ability", "", 4},   {"able", "", 4},
    {"ency", "", 5},         {"ence", "", 5},       {"ent", "", 6},       {"er", "", 3},
    {"or", "", 4},           {"age", "", 4}};

// Endings of Russian and its neighbours, longest first.
constexpr std::string_view kCyrillicEndings[] = {"ами", "ями", "ого", "его", "ов", "ев", "ам", "ям", "ах",
                                                 "ях",  "ом",  "ем",  "ых",  "ии", "ия", "ие", "ию", "еи",
                                                 "ои",  "ыи",  "ая",  "ое",  "ые", "ей", "ой", "ый", "ий",
                                                 "а",   "я",   "о",   "е",   "ы",  "и",  "у",  "ю",  "ь"};

// A short or irregular form, then the word that it stands for.
constexpr std::pair<std::string_view, std::string_view> kSameWords[] = {{"addr", "address"},
                                                                        {"alloc", "allocate"},
                                                                        {"app", "application"},
                                                                        {"arg", "argument"},
                                                                        {"async", "asynchronous"},
                                                                        {"attr", "attribute"},
                                                                        {"auth", "authenticate"},
                                                                        {"buf", "buffer"},
                                                                        {"built", "build"},
                                                                        {"calc", "calculate"},
                                                                        {"cfg", "configure"},
                                                                        {"char", "character"},
                                                                        {"children", "child"},
                                                                        {"cmd", "command"},
                                                                        {"cmp", "compare"},
                                                                        {"conf", "configure"},
                                                                        {"config", "configure"},
                                                                        {"conn", "connect"},
                                                                        {"conversion", "convert"},
                                                                        {"creation", "create"},
                                                                        {"ctx", "context"},
                                                                        {"db", "database"},
                                                                        {"definition", "define"},
                                                                        {"del", "delete"},
                                                                        {"dep", "depend"},
                                                                        {"dest", "destination"},
                                                                        {"dict", "dictionary"},
                                                                        {"dir", "directory"},
                                                                        {"doc", "document"},
                                                                        {"dst", "destination"},
                                                                        {"elem", "element"},
                                                                        {"env", "environment"},
                                                                        {"err", "error"},
                                                                        {"eval", "evaluate"},
                                                                        {"exec", "execute"},
                                                                        {"expr", "expression"},
                                                                        {"fmt", "format"},
                                                                        {"idx", "index"},
                                                                        {"img", "image"},
                                                                        {"impl", "implement"},
                                                                        {"implementation", "implement"},
                                                                        {"indices", "index"},
                                                                        {"info", "information"},
                                                                        {"init", "initialize"},
                                                                        {"len", "length"},
                                                                        {"lib", "library"},
                                                                        {"max", "maximum"},
                                                                        {"mem", "memory"},
                                                                        {"mgr", "manager"},
                                                                        {"min", "minimum"},
                                                                        {"msg", "message"},
                                                                        {"num", "number"},
                                                                        {"obj", "object"},
                                                                        {"opt", "option"},
                                                                        {"param", "parameter"},
                                                                        {"pkg", "package"},
                                                                        {"prev", "previous"},
                                                                        {"prop", "property"},
                                                                        {"ptr", "pointer"},
                                                                        {"ref", "reference"},
                                                                        {"registration", "register"},
                                                                        {"registry", "register"},
                                                                        {"repo", "repository"},
                                                                        {"req", "request"},
                                                                        {"resp", "response"},
                                                                        {"sched", "schedule"},
                                                                        {"sent", "send"},
                                                                        {"spec", "specification"},
                                                                        {"str", "string"},
                                                                        {"sync", "synchronize"},
                                                                        {"tmp", "temporary"},
                                                                        {"txn", "transaction"},
                                                                        {"util", "utility"},
                                                                        {"var", "variable"},
                                                                        {"written", "write"}};

bool is_vowel(char c) { return c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u' || c == 'y'; }

template <size_t N>
void replace_ending(std::string& word, const Ending (&endings)[N]) {
  const char last = word.back();
  for (const auto& [text, replacement, shortest_rest] : endings) {
    if (text.back() != last || word.size() < text.size() + shortest_rest || !word.ends_with(text)) continue;
    const size_t rest = word.size() - text.size();
    // "string" is not a form of "str".
    if (text.size() > 1 && std::none_of(word.data(), word.data() + rest, is_vowel)) return;
    word.erase(rest);
    for (const char c : replacement) word.push_back(c);
    return;
  }
}

void strip_cyrillic(std::string& word) {
  for (const std::string_view ending : kCyrillicEndings) {
    if (word.size() >= ending.size() + 6 && word.ends_with(ending))
      return word.resize(word.size() - ending.size());
  }
}

void strip_endings(std::string& word) {
  if (word.size() < 3 || is_digit(word.back())) return;
  if (is_high(word.back())) return strip_cyrillic(word);

  replace_ending(word, kPlurals);
  replace_ending(word, kInflections);
  replace_ending(word, kDerivations);
  if (word.size() > 3 && word.back() == 'e') word.pop_back();
  if (word.size() > 3 && word.back() == word[word.size() - 2] && word.back() != 's') word.pop_back();
}

const std::unordered_map<std::string, std::string>& same_stems() {
  static const auto table = [] {
    std::unordered_map<std::string, std::string> stems;
    for (const auto& [form, meaning] : kSameWords) {
      std::string from(form), to(meaning);
      strip_endings(from);
      strip_endings(to);
      stems.emplace(from, to);
    }
    return stems;
  }();
  return table;
}

}  // namespace

void stem(std::string_view word, std::string& into) {
  constexpr size_t kLongestSameWord = 10;
  into = word;
  strip_endings(into);
  if (into.size() > kLongestSameWord) return;
  if (const auto same = same_stems().find(into); same != same_stems().end()) into = same->second;
}

uint64_t term_of(std::string_view word, std::string& scratch) {
  stem(word, scratch);
  return hash_bytes(scratch);
}

}  // namespace axle::index
