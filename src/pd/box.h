// What the binding (the code in src/pd) keeps for one box in a patch. Objects do not need this
// header.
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
  // The declared messages' symbols, kept per box because each Pd instance has its own.
  std::vector<t_symbol*> selectors;
  const Message* on_bang = nullptr;
  const Message* on_float = nullptr;
  const Message* on_list = nullptr;
  int depth = 0;           // how many messages are being handled, one inside another
  int nested = 0;          // how many messages have arrived during the outermost one
  bool unwinding = false;  // a feedback loop was cut, and its messages are being dropped

  std::vector<Signal*> inputs;
  std::vector<Signal*> outputs;
  std::vector<InputCopy> input_copies;

  double made_at = clock_getlogicaltime();
  bool keeps = false;
  std::string restored;  // the contents read from the patch so far
  std::size_t restored_size = 0;
  bool was_changed = false;  // true if the user has changed the contents since they were saved
  std::unique_ptr<Clock> after_saving;
  std::unique_ptr<SaveReminder> save_reminder;
  std::unique_ptr<Clock> inheriting;

  // Runs a message's work, unless an outlet keeps feeding back into the object. Once such a loop
  // has been cut, every message is dropped until the outermost one returns. Otherwise a loop that
  // branches would take a very long time to end.
  template <class Work>
  void enter(const char* selector, Work&& work) {
    // A loop through many boxes reaches Pd's own stack limit before max_depth. So the total number
    // of nested messages is limited too.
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
