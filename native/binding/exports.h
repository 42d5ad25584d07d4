#pragma once

#include <napi.h>

namespace axle {

// One for each subject, defined in the file of that name.
void export_fuzzy(Napi::Env env, Napi::Object exports);
void export_index(Napi::Env env, Napi::Object exports);
void export_lines(Napi::Env env, Napi::Object exports);
void export_stamps(Napi::Env env, Napi::Object exports);
void export_vectors(Napi::Env env, Napi::Object exports);

}  // namespace axle
