#pragma once

#include <napi.h>

#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include "cancel.h"
#include "io/file.h"

namespace axle {

template <typename Work, typename Convert>
class Job : public Napi::AsyncWorker {
 public:
  Job(Napi::Promise::Deferred deferred, std::shared_ptr<CancelFlag> cancel, Work work, Convert convert)
      : AsyncWorker(deferred.Env()),
        deferred_(deferred),
        cancel_(std::move(cancel)),
        work_(std::move(work)),
        convert_(std::move(convert)) {}

 private:
  // AsyncWorker passes any other exception to OnError itself.
  void Execute() override {
    try {
      result_ = work_(*cancel_);
    } catch (const FileError& error) {
      code_ = error.code;
      SetError(error.what());
    }
  }

  void OnOK() override { deferred_.Resolve(convert_(Env(), *result_)); }

  void OnError(const Napi::Error& error) override {
    if (code_) error.Value().Set("code", code_);
    deferred_.Reject(error.Value());
  }

  Napi::Promise::Deferred deferred_;
  std::shared_ptr<CancelFlag> cancel_;
  Work work_;
  Convert convert_;
  std::optional<std::invoke_result_t<Work, const CancelFlag&>> result_;
  const char* code_ = nullptr;
};

// Runs `work(cancel)` off the event loop, then `convert(env, result)` on it. Returns `{result, cancel}`.
template <typename Work, typename Convert>
Napi::Object start_job(Napi::Env env, Work work, Convert convert) {
  const auto deferred = Napi::Promise::Deferred::New(env);
  const auto cancel = std::make_shared<CancelFlag>(false);

  auto handle = Napi::Object::New(env);
  handle.Set("result", deferred.Promise());
  handle.Set("cancel", Napi::Function::New(env, [cancel](const Napi::CallbackInfo&) { *cancel = true; }));

  // A worker deletes itself when it is done.
  (new Job<Work, Convert>(deferred, cancel, std::move(work), std::move(convert)))->Queue();
  return handle;
}

}  // namespace axle
