// The base class of every object, and the Host through which an object reaches its box in the
// patch.
#pragma once

#include <m_pd.h>

#include <exception>
#include <functional>
#include <new>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pd/atoms.h"

namespace orrery::pd {

// An object's handle on its box in the patch. Errors are reported through it. In each function,
// `context` names what was being done, such as a message's selector.
struct Host {
  t_object* box;
  t_canvas* canvas;
  const char* class_name;
  const t_float* first_inlet_scalar = nullptr;  // the last number sent to a left signal inlet

  void report(const char* context, const char* cause) const {
    pd_error(box, "%s: %s: %s", class_name, context, cause);
  }

  // Warns about input that is accepted, but may not be what the user meant.
  template <class... Parts>
  void warn(const char* context, const Parts&... parts) const {
    report(context, sentence("warning: ", parts...).c_str());
  }

  // Whether the patch saves the box's contents, as it does if the box was typed with -k.
  bool keeps() const;

  // Call when the user has changed what the patch saves of this box. Pd then asks before closing.
  void note_change() const;

  // True from note_change() until the patch is saved.
  bool has_unsaved_change() const;

  // Every entry from Pd goes through here, as an exception that reached Pd would abort it.
  template <class Work>
  bool guard(const char* context, Work&& work) const noexcept {
    try {
      work();
      return true;
    } catch (const std::bad_alloc&) {
      report(context, "out of memory");
    } catch (const std::exception& error) {
      report(context, error.what());
    }
    return false;
  }
};

struct Dsp {
  double rate;  // samples a second, in this subpatch
  int block;
  int channels;
};

// What -k saves with the patch: a text, and messages that rebuild the object. Ordinary messages are
// used because later releases have to accept those anyway.
struct Contents {
  std::string document;
  std::vector<std::vector<t_atom>> messages;

  template <class... Values>
  void add(const char* selector, Values... values) {
    messages.push_back({atom(gensym(selector)), atom(values)...});
  }

  template <class Numbers>
  void append(const Numbers& numbers) {
    for (const auto& number : numbers) messages.back().push_back(atom(number));
  }
};

class Object;

// How one box has come to stand in the place of another.
enum class Succession {
  retyped,           // the box was retyped, or brought back by undo or redo
  reloaded,          // Pd has loaded the box's abstraction again from its file
  reloaded_unsaved,  // as `reloaded`, but the old box had a change that the file lacks
};

// A function that passes a deleted object's work on to its heir, a new object of the same class.
using Bequest = std::function<void(Object& heir, Succession)>;

class Object {
 public:
  // With true, the box and its messages drop arguments beyond the declared ones, as Pd's own do.
  static constexpr bool ignores_surplus = false;

  Object() = default;
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  virtual ~Object() = default;

  // Signal objects override these two. prepare() may allocate. perform() must not allocate, throw,
  // lock or send messages.
  virtual void prepare(const Dsp& /*dsp*/) {}
  virtual void perform(int /*samples*/) noexcept {}

  // Objects that take -k override these two. On loading, restore() is given the saved document, and
  // then the saved messages are sent to the object.
  virtual void save(Contents& /*contents*/) const {}
  virtual void restore(std::string_view /*document*/) {}

  // What was typed into an object's own window is kept even without -k.
  virtual bool has_typing() const { return false; }
  virtual void save_typing(Contents& /*contents*/) const {}

  // Called as the box is deleted. An object that has nothing to pass on returns an empty function.
  virtual Bequest bequeath() const { return {}; }
};

// Runs something later, between audio blocks. A perform routine may set it.
class Clock {
 public:
  Clock(const Host& host, const char* context, std::function<void()> work)
      : host_(host),
        context_(context),
        work_(std::move(work)),
        handle_(clock_new(this, reinterpret_cast<t_method>(ring))) {}
  Clock(const Clock&) = delete;
  Clock& operator=(const Clock&) = delete;
  ~Clock() { clock_free(handle_); }

  void set(double milliseconds = 0) { clock_delay(handle_, milliseconds); }
  void cancel() { clock_unset(handle_); }

 private:
  static void ring(Clock* clock) { clock->host_.guard(clock->context_, clock->work_); }

  Host host_;
  const char* context_;
  std::function<void()> work_;
  t_clock* handle_;
};

}  // namespace orrery::pd
