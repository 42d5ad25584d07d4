#include "index/file_kind.h"

#include <string>

#include "index/ascii.h"
#include "index/split.h"

namespace axle::index {
namespace {

constexpr std::string_view kProse = " md mdx markdown rst txt adoc asciidoc org tex rdoc pod ";
constexpr std::string_view kProseNames =
    " readme license licence copying changelog changes authors notice news ";
constexpr std::string_view kData =
    " json jsonl json5 yaml yml toml xml csv tsv ini cfg conf properties lock sum svg html htm po pot snap "
    "map"
    " log ipynb plist patch diff dts dtsi csproj ";
constexpr std::string_view kTestFolders =
    " test tests __tests__ spec specs testdata fixtures __fixtures__ __mocks__ mocks e2e selftests "
    "testsuite ";
constexpr std::string_view kExampleFolders =
    " example examples _examples sample samples demo demos bench benches benchmark benchmarks docs_src ";
constexpr std::string_view kBorrowedFolders =
    " vendor vendored _vendor third_party thirdparty 3rdparty deps dist generated legacy compat deprecated ";

std::string lowered(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = to_lower(c);
  return lower;
}

std::string_view name_of(std::string_view path) { return path.substr(path.rfind('/') + 1); }

std::string_view without_extension(std::string_view name) {
  const size_t dot = name.rfind('.');
  return dot == 0 ? name : name.substr(0, dot);
}

bool has_folder(std::string_view path, std::string_view names) {
  for (size_t slash; (slash = path.find('/')) != path.npos; path.remove_prefix(slash + 1)) {
    const std::string_view folder = path.substr(0, slash);
    // Below these, folders spell a package, such as "com/example".
    if (is_among(folder, " com org ")) return false;
    // The extension is for .NET, whose folders have names like "Shop.Tests".
    if (is_among(folder.substr(folder.rfind('.') + 1), names)) return true;
  }
  return false;
}

bool is_test_name(std::string_view name) {
  Splitter splitter;
  splitter.split(without_extension(name));
  const auto& parts = splitter.parts();
  if (parts.empty()) return false;
  if (is_among(parts.front(), " test tests conftest ")) return true;
  // "UserSpec" is as often a specification as a test.
  const bool is_spec = name.find(".spec.") != name.npos || name.find("_spec.") != name.npos;
  return is_spec || is_among(parts.back(), " test tests unittest ");
}

bool is_generated_name(std::string_view name) {
  for (const std::string_view mark :
       {".min.", ".pb.", "_pb2.", ".generated.", "_generated.", ".g.", "-lock."}) {
    if (name.find(mark) != name.npos) return true;
  }
  return false;
}

}  // namespace

Syntax syntax_of(std::string_view path) {
  const std::string name = lowered(name_of(path));
  const size_t dot = name.rfind('.');
  if (dot == name.npos) return is_among(name, kProseNames) ? Syntax::prose : Syntax::code;

  const std::string_view extension = std::string_view(name).substr(dot + 1);
  if (extension == "c") return Syntax::plain_c;
  if (is_among(extension, " hs elm purs ml mli fs ")) return Syntax::functional;
  if (is_among(extension, kProse) && name != "cmakelists.txt") return Syntax::prose;
  return dot == 0 || is_among(extension, kData) ? Syntax::data : Syntax::code;
}

Role role_of(std::string_view path) {
  const std::string lower = lowered(path);
  const std::string_view name = name_of(lower);
  const Syntax syntax = syntax_of(path);

  if (has_folder(lower, kTestFolders) || is_test_name(name_of(path))) return Role::test;
  if (has_folder(lower, kExampleFolders)) return Role::example;
  if (syntax == Syntax::prose || has_folder(lower, " doc docs documentation ")) return Role::docs;
  if (syntax == Syntax::data) return Role::data;
  if (has_folder(lower, kBorrowedFolders) || is_generated_name(name)) return Role::borrowed;
  const bool only_declares = name.ends_with(".d.ts") || name.ends_with(".pyi");
  return only_declares || is_among(name, " __init__.py package-info.java module-info.java ") ? Role::facade
                                                                                             : Role::source;
}

std::string_view folder_of(std::string_view path) {
  const size_t slash = path.rfind('/');
  return path.substr(0, slash == path.npos ? 0 : slash);
}

std::string_view title_of(std::string_view path) {
  const std::string_view title = without_extension(name_of(path));
  const std::string_view folder = name_of(folder_of(path));
  return !folder.empty() && is_among(title, " mod index __init__ init ") ? folder : title;
}

}  // namespace axle::index
