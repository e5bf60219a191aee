// Joins a signal object to Pd's DSP chain, with many channels where this Pd has them.
#include <algorithm>
#include <cstring>
#include <functional>

#include "pd/box.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace orrery::pd {
namespace {

// Multichannel signals came with Pd 0.54. Their class flag, their layout and the type of
// signal_setmultiout() are spelt out here. One binary then works in earlier and later versions,
// whichever header it was built against.
constexpr int multichannel_class = 0x10;

struct MultichannelSignal {
  int length;
  t_sample* samples;
  t_float rate;
  int channels;
};

using SetChannels = void (*)(t_signal**, int);

SetChannels find_set_channels() {
#if defined(ORRERY_STATIC) && defined(CLASS_MULTICHANNEL)
  return signal_setmultiout;  // a static host may not export it, so it cannot be looked up
#elif defined(_WIN32)
  const HMODULE pd = GetModuleHandleA(sizeof(t_float) == 8 ? "pd64.dll" : "pd.dll");
  return reinterpret_cast<SetChannels>(
      reinterpret_cast<t_method>(GetProcAddress(pd, "signal_setmultiout")));
#else
  return reinterpret_cast<SetChannels>(dlsym(RTLD_DEFAULT, "signal_setmultiout"));
#endif
}

Signal view(const t_signal* signal, bool multichannel) {
  MultichannelSignal wide{signal->s_n, signal->s_vec, signal->s_sr, 1};
  if (multichannel) std::memcpy(&wide, signal, sizeof wide);
  return {wide.samples, wide.length, wide.channels};
}

std::size_t size(const Signal& signal) {
  return static_cast<std::size_t>(signal.length) * signal.channels;
}

bool overlap(const Signal& a, const Signal& b) {
  const std::less<> before;
  return before(a.samples, b.samples + size(b)) && before(b.samples, a.samples + size(a));
}

void copy_shared_inputs(Instance& instance) {
  instance.input_copies.clear();
  for (Signal* input : instance.inputs) {
    const auto shares = [&](const Signal* output) { return overlap(*input, *output); };
    if (std::none_of(instance.outputs.begin(), instance.outputs.end(), shares)) continue;
    instance.input_copies.push_back({input->samples, std::vector<t_sample>(size(*input))});
    input->samples = instance.input_copies.back().samples.data();
  }
}

t_int* perform(t_int* words) {
  Instance& instance = *reinterpret_cast<Instance*>(words[1]);  // NOLINT(performance-no-int-to-ptr)
  for (InputCopy& copy : instance.input_copies) {
    std::copy_n(copy.source, copy.samples.size(), copy.samples.begin());
  }
  instance.object->perform(static_cast<int>(words[2]));
  return words + 3;
}

void on_dsp(Box* box, t_signal** signals) {
  Instance& instance = box->instance();
  const SetChannels set_channels =
      instance.declaration->multichannel ? find_set_channels() : nullptr;
  const bool multichannel = set_channels != nullptr;
  Dsp dsp{signals[0]->s_sr, signals[0]->s_n, 1};
  for (Signal* input : instance.inputs) {
    *input = view(*signals++, multichannel);
    dsp.channels = std::max(dsp.channels, input->channels);
  }
  for (Signal* output : instance.outputs) {
    if (multichannel) set_channels(signals, dsp.channels);
    *output = view(*signals++, multichannel);
  }
  const bool ready = instance.host.guard("dsp", [&] {
    copy_shared_inputs(instance);
    instance.object->prepare(dsp);
  });
  if (ready) {
    dsp_add(perform, 2, &instance, static_cast<t_int>(dsp.block));
  } else {
    for (Signal* output : instance.outputs) {
      dsp_add_zero(output->samples, static_cast<int>(size(*output)));
    }
  }
}

}  // namespace

int class_flags(const Declaration& declaration) {
  return declaration.multichannel && find_set_channels() != nullptr ? multichannel_class
                                                                    : CLASS_DEFAULT;
}

void add_dsp_method(t_class* pd_class) {
  class_addmethod(pd_class, reinterpret_cast<t_method>(on_dsp), gensym("dsp"), A_CANT, A_NULL);
}

}  // namespace orrery::pd
