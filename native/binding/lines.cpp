#include "exports.h"
#include "job.h"
#include "lines/scan.h"

namespace axle {
namespace {

Unit unit_of(Napi::Value value) {
  const std::string name = value.As<Napi::String>();
  if (name == "byte") return Unit::byte;
  if (name == "utf16le") return Unit::utf16le;
  if (name == "utf16be") return Unit::utf16be;
  throw Napi::TypeError::New(value.Env(), "Unknown unit: " + name);
}

Napi::Value to_object(Napi::Env env, const LineRange& range) {
  auto object = Napi::Object::New(env);
  object.Set("totalLines", static_cast<double>(range.total_lines));
  object.Set("size", static_cast<double>(range.size));
  object.Set("first", static_cast<double>(range.first));
  object.Set("start", static_cast<double>(range.start));
  object.Set("end", static_cast<double>(range.end));
  return object;
}

Napi::Value start_scan(const Napi::CallbackInfo& info) {
  const std::string path = info[0].As<Napi::String>();
  const LineQuery query{info[1].As<Napi::Number>().Int64Value(),
                        static_cast<uint64_t>(info[2].As<Napi::Number>().Int64Value()), unit_of(info[3])};
  const auto work = [path, query](const CancelFlag& cancel) { return scan_lines(File(path), query, cancel); };
  return start_job(info.Env(), work, to_object);
}

}  // namespace

void export_lines(Napi::Env env, Napi::Object exports) {
  exports.Set("scanLines", Napi::Function::New(env, start_scan));
}

}  // namespace axle
