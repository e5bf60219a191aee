// [faust_notes N]: N held notes of the instrument that Faust has written to instrument.h, summed.
#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>
#include <m_pd.h>

#include <algorithm>
#include <array>
#include <vector>

#include "instrument.h"

namespace {

struct FaustNotes {
  t_object box;
  std::vector<mydsp>* notes;
};

t_class* pd_class;

t_int* perform(t_int* words) {
  const ScopedNoDenormals flush;
  auto* out = reinterpret_cast<t_sample*>(words[2]);
  std::array<float, 64> samples{};
  float* own = samples.data();
  std::fill_n(out, samples.size(), 0);
  for (mydsp& note : *reinterpret_cast<FaustNotes*>(words[1])->notes) {
    note.compute(static_cast<int>(words[3]), nullptr, &own);
    for (std::size_t i = 0; i < samples.size(); ++i) out[i] += samples[i];
  }
  return words + 4;
}

void on_dsp(FaustNotes* self, t_signal** signals) {
  dsp_add(perform, 3, self, signals[0]->s_vec, static_cast<t_int>(signals[0]->s_n));
}

void* make(t_float count) {
  auto* self = reinterpret_cast<FaustNotes*>(pd_new(pd_class));
  self->notes = new std::vector<mydsp>(static_cast<std::size_t>(count));
  t_float pitch = 40;
  for (mydsp& note : *self->notes) {
    MapUI controls;
    note.init(static_cast<int>(sys_getsr()));
    note.buildUserInterface(&controls);
    controls.setParamValue("hz", mtof(pitch++));
    controls.setParamValue("gate", 1);
  }
  outlet_new(&self->box, gensym("signal"));
  return self;
}

}  // namespace

extern "C" void faust_notes_setup() {
  pd_class = class_new(gensym("faust_notes"), reinterpret_cast<t_newmethod>(make), nullptr,
                       sizeof(FaustNotes), CLASS_NOINLET, A_FLOAT, A_NULL);
  class_addmethod(pd_class, reinterpret_cast<t_method>(on_dsp), gensym("dsp"), A_CANT, A_NULL);
}
