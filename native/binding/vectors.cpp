#include "exports.h"
#include "job.h"
#include "vectors/table.h"

namespace axle {
namespace {

using namespace axle::vectors;

template <typename Element>
std::vector<Element> copy_of(Napi::Value value) {
  const auto array = value.As<Napi::TypedArrayOf<Element>>();
  return {array.Data(), array.Data() + array.ElementLength()};
}

Napi::Value to_objects(Napi::Env env, const std::vector<Neighbour>& neighbours) {
  auto array = Napi::Array::New(env);
  for (const auto& [key, similarity] : neighbours) {
    auto object = Napi::Object::New(env);
    object.Set("key", key);
    object.Set("similarity", similarity);
    array.Set(array.Length(), object);
  }
  return array;
}

Napi::Value open_vectors(const Napi::CallbackInfo& info) {
  const uint32_t dimensions = info[0].As<Napi::Number>();
  if (dimensions == 0 || dimensions > kMostDimensions) {
    throw Napi::RangeError::New(info.Env(), "A vector must have from 1 to 16384 dimensions");
  }
  // Closing frees the memory at once. The garbage collector does not know how much it is.
  const auto slot = std::make_shared<std::shared_ptr<Table>>(std::make_shared<Table>(dimensions));
  const auto opened = [slot](Napi::Env env) {
    if (!*slot) throw Napi::Error::New(env, "The vectors are closed");
    return *slot;
  };

  const auto add = [opened](const Napi::CallbackInfo& call) {
    auto work = [table = opened(call.Env()), keys = copy_of<double>(call[0]),
                 values = copy_of<int8_t>(call[1])](const CancelFlag&) {
      table->add(keys, values);
      return true;
    };
    return start_job(call.Env(), std::move(work), [](Napi::Env env, bool) { return env.Undefined(); });
  };
  const auto nearest = [opened](const Napi::CallbackInfo& call) {
    auto work = [table = opened(call.Env()), query = copy_of<int8_t>(call[0]),
                 limit = call[1].As<Napi::Number>().Uint32Value(),
                 skipped = copy_of<double>(call[2])](const CancelFlag& cancel) {
      return table->nearest(query, limit, {skipped.begin(), skipped.end()}, cancel);
    };
    return start_job(call.Env(), std::move(work), to_objects);
  };

  auto object = Napi::Object::New(info.Env());
  object.Set("add", Napi::Function::New(info.Env(), add));
  object.Set("nearest", Napi::Function::New(info.Env(), nearest));
  object.Set("close", Napi::Function::New(info.Env(), [slot](const Napi::CallbackInfo&) { slot->reset(); }));
  return object;
}

}  // namespace

void export_vectors(Napi::Env env, Napi::Object exports) {
  exports.Set("openVectors", Napi::Function::New(env, open_vectors));
}

}  // namespace axle
