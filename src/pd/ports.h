// An object's outlets and signals. The binding fills them in from the declaration.
#pragma once

#include <initializer_list>
#include <vector>

#include "orrery/simd.h"
#include "pd/atoms.h"

namespace orrery::pd {

// A patch may answer any output at once with a message to the same object. So commit all state
// first, and send from local copies.
struct Outlet {
  t_outlet* handle = nullptr;
  t_symbol* list_selector = gensym("list");  // a multi-instance Pd has no s_list

  void bang() const { outlet_bang(handle); }

  template <class Number>
  void number(Number value) const {
    outlet_float(handle, static_cast<t_float>(value));
  }

  // An empty list would arrive as a bang, and is not sent.
  void list(std::vector<t_atom> items) const {
    if (!items.empty())
      outlet_list(handle, list_selector, static_cast<int>(items.size()), items.data());
  }

  template <class... Numbers>
  void numbers(Numbers... values) const {
    t_atom items[] = {atom(values)...};
    outlet_list(handle, list_selector, sizeof...(values), items);
  }

  void tagged_list(const char* tag, std::vector<t_atom> items) const {
    outlet_anything(handle, gensym(tag), static_cast<int>(items.size()), items.data());
  }

  template <class... Values>
  void tagged(const char* tag, Values... values) const {
    t_atom items[] = {atom(values)..., atom(0)};  // the extra atom keeps the array from being empty
    outlet_anything(handle, gensym(tag), sizeof...(values), items);
  }
};

// Removes infinities and denormals, as narrow() does, from a block of samples that were cast from
// doubles.
inline void make_safe(t_sample* samples, int count) {
  constexpr t_sample largest = std::numeric_limits<t_sample>::max();
  simd::run(simd::best_path(), [=]() ORRERY_KERNEL {
    for (int i = 0; i < count; ++i) {
      const t_sample size = std::abs(samples[i]);
      const t_sample safe = size < std::numeric_limits<t_sample>::min() ? 0 : size;
      samples[i] = std::copysign(safe < largest ? safe : largest, samples[i]);
    }
  });
}

// One block of a signal. An input never shares memory with an output: the binding sees to that.
struct Signal {
  t_sample* samples = nullptr;
  int length = 0;
  int channels = 1;

  // If this signal has fewer channels than the object's other signals, its channels are repeated.
  t_sample* channel(int index) const { return samples + std::ptrdiff_t{index % channels} * length; }
};

}  // namespace orrery::pd
