// The binding's own view of one box in a patch. Objects have no need of it.
#pragma once

#include <m_pd.h>

#include <memory>
#include <string>
#include <vector>

#include "pd/declaration.h"
#include "pd/save_reminder.h"

namespace orrery::pd {

// An input that shares memory with an output, and the copy that the object reads instead.
struct InputCopy {
  const t_sample* source;
  std::vector<t_sample> samples;
};

struct Instance {
  Host host{};
  const Declaration* declaration = nullptr;
  std::unique_ptr<Object> object;
  std::vector<t_symbol*> selectors;  // of the declared messages; symbols belong to one Pd instance
  const Message* on_bang = nullptr;
  const Message* on_float = nullptr;
  const Message* on_list = nullptr;
  int depth = 0;           // messages under way, one inside another
  int nested = 0;          // messages so far inside the outermost
  bool unwinding = false;  // a feedback loop was cut, and its messages are being dropped

  std::vector<Signal*> inputs;
  std::vector<Signal*> outputs;
  std::vector<InputCopy> input_copies;

  double made_at = clock_getlogicaltime();
  bool keeps = false;
  std::string restored;  // the contents read from the patch so far
  std::size_t restored_size = 0;
  bool was_changed = false;  // by the user, at any time
  std::unique_ptr<SaveReminder> save_reminder;
  std::unique_ptr<Clock> inheriting;

  // Runs a message's work, unless an outlet keeps feeding back into the object. After such a loop
  // is cut, everything is dropped until the outermost message returns, or a forked loop would take
  // ages.
  template <class Work>
  void enter(const char* selector, Work&& work) {
    // A loop through many boxes meets Pd's own stack limit first, so the total is bounded too.
    constexpr int max_depth = 128;
    constexpr int max_nested = 100000;
    if (depth == 0) {
      nested = 0;
    } else if (depth >= max_depth || ++nested > max_nested || unwinding) {
      if (!std::exchange(unwinding, true))
        host.report(selector, "an outlet keeps feeding back into the object: loop cut");
      return;
    }
    ++depth;
    host.guard(selector, work);
    if (--depth == 0) unwinding = false;
  }
};

// pd_new allocates this and runs no constructor, so the instance is constructed in place.
struct Box {
  t_object header;
  t_float first_inlet_scalar;
  alignas(Instance) unsigned char storage[sizeof(Instance)];

  Instance& instance() { return *std::launder(reinterpret_cast<Instance*>(storage)); }
};

// dsp.cpp
int class_flags(const Declaration& declaration);
void add_dsp_method(t_class* pd_class);

// keep.cpp
void add_save_methods(t_class* pd_class);
void listen_for_contents(Box& box);
void stop_listening_for_contents(Box& box);
void take_contents(Box& box, const Contents& contents);

// inheritance.cpp
void leave_estate(Box& box);
void claim_estate(Box& box);

}  // namespace orrery::pd
