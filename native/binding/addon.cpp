#include "exports.h"

static Napi::Object init(Napi::Env env, Napi::Object exports) {
  axle::export_fuzzy(env, exports);
  axle::export_index(env, exports);
  axle::export_lines(env, exports);
  axle::export_stamps(env, exports);
  axle::export_vectors(env, exports);
  return exports;
}

NODE_API_MODULE(axle, init)
