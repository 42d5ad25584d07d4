#include <mutex>

#include "exports.h"
#include "fuzzy/finder.h"
#include "job.h"

namespace axle {
namespace {

// The first query prepares the list, so that this too is done off the event loop.
struct List {
  std::string names;
  std::once_flag prepared;
  std::optional<fuzzy::Finder> finder;
};

Napi::Value to_array(Napi::Env env, const std::vector<uint32_t>& places) {
  auto array = Napi::Array::New(env, places.size());
  for (uint32_t at = 0; at < places.size(); ++at) array.Set(at, places[at]);
  return array;
}

Napi::Value open_finder(const Napi::CallbackInfo& info) {
  const auto list = std::make_shared<List>();
  list->names = info[0].As<Napi::String>();

  return Napi::Function::New(info.Env(), [list](const Napi::CallbackInfo& call) {
    const auto work = [list, query = call[0].As<Napi::String>().Utf8Value(),
                       limit = call[1].As<Napi::Number>().Uint32Value()](const CancelFlag& cancel) {
      std::call_once(list->prepared, [&] { list->finder.emplace(std::exchange(list->names, {})); });
      return list->finder->find(query, limit, cancel);
    };
    return start_job(call.Env(), work, to_array);
  });
}

}  // namespace

void export_fuzzy(Napi::Env env, Napi::Object exports) {
  exports.Set("openFinder", Napi::Function::New(env, open_finder));
}

}  // namespace axle
