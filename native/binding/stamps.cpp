#include "snapshot/stamps.h"

#include <algorithm>

#include "exports.h"
#include "job.h"

namespace axle {
namespace {

Napi::Value to_array(Napi::Env env, const std::vector<double>& stamps) {
  auto array = Napi::Float64Array::New(env, stamps.size());
  std::copy(stamps.begin(), stamps.end(), array.Data());
  return array;
}

Napi::Value start_stamps(const Napi::CallbackInfo& info) {
  std::string listing = info[0].As<Napi::String>();
  const double fresh_ms = info[1].As<Napi::Number>();
  auto work = [listing = std::move(listing), fresh_ms](const CancelFlag& cancel) {
    return stamp_entries(listing, fresh_ms, cancel);
  };
  return start_job(info.Env(), std::move(work), to_array);
}

}  // namespace

void export_stamps(Napi::Env env, Napi::Object exports) {
  exports.Set("stampEntries", Napi::Function::New(env, start_stamps));
}

}  // namespace axle
