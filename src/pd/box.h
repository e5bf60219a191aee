// The binding's own view of one box in a patch. Objects never include this.
#pragma once

#include <m_pd.h>

#include <memory>
#include <string>
#include <vector>

#include "pd/declaration.h"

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
  bool unwinding = false;  // a feedback loop was cut, and its messages are being dropped

  std::vector<Signal*> inputs;
  std::vector<Signal*> outputs;
  std::vector<InputCopy> input_copies;

  bool keeps = false;
  std::string restored;  // the contents read from the patch so far
  std::size_t restored_size = 0;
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

}  // namespace orrery::pd
