// [polymap]: keeps count of the voices that sequences hold, up to a maximum.
#include <algorithm>
#include <string>

#include "objects/shared/ekext.h"
#include "orrery/polyphony/poly_map.h"

namespace orrery::pd {
namespace {

using polyphony::PolyMap;

struct Polymap : EkextObject {
  PolyMap pairs;
  Outlet freed, taken, count, overflow;

  explicit Polymap(double maximum) { pairs.maximum = std::max(maximum, 1.0); }

  void note(double sequence, double voice, double on) {
    const bool in_range =
        std::min(sequence, voice) >= 1 && std::max(sequence, voice) < PolyMap::side + 1;
    const auto outcome =
        in_range ? pairs.note(static_cast<int>(sequence), static_cast<int>(voice), on != 0)
                 : PolyMap::Outcome::refused;
    if (outcome == PolyMap::Outcome::refused) return overflow.numbers(sequence, voice, on);
    if (outcome == PolyMap::Outcome::held_already) return;
    const bool has_room = pairs.has_room();
    count.number(pairs.count());
    if (outcome == PolyMap::Outcome::taken) return taken.number(static_cast<int>(voice));
    if (has_room) freed.number(static_cast<int>(sequence));
  }

  void clear() {
    pairs.clear();
    count.number(0);
  }

  void print() const {
    post("polymap: %d of %g in use", pairs.count(), pairs.maximum);
    for (int sequence = 1; sequence <= PolyMap::side && pairs.count() > 0; ++sequence) {
      std::vector<t_float> voices;
      for (int voice = 1; voice <= PolyMap::side; ++voice) {
        if (pairs.holds(sequence, voice)) voices.push_back(static_cast<t_float>(voice));
      }
      if (!voices.empty()) post("polymap: sequence %d holds%s", sequence, listed(voices).c_str());
    }
  }
};

Declaration declare() {
  using Self = Polymap;
  const auto or_zero = [](const char* name) { return with_default(number(name), 0); };

  Declare<Self> object("polymap", "limit how many voices some sequences hold");
  object.takes(Argument{with_default(saturating(number("maximum")), 1),
                        "how many notes may be held at once. A note is named by two numbers: the "
                        "sequence that plays it, and the voice that it sounds on"});
  object.message_inlet();
  object.inlet("maximum", "the maximum");
  object.outlet(&Self::freed, "float",
                "the number of the sequence whose note has just ended, if there is now room for "
                "another note");
  object.outlet(&Self::taken, "float", "the number of the voice that a new note has taken");
  object.outlet(&Self::count, "float", "how many voices are in use");
  object.outlet(
      &Self::overflow, "list",
      "a note that was refused, as SEQUENCE VOICE ON. A note is refused if there is no room to "
      "start it, if it ends without having been held, or if its numbers are out of range");

  object.message("note",
                 "start a note if ON is 1, or end it if ON is 0. Sequences and voices are numbered "
                 "from 1 to 512",
                 &Self::note, or_zero("sequence"), or_zero("voice"), or_zero("on"));
  object.message(
      "maximum", "set the maximum", [](Self& self, double most) { self.pairs.maximum = most; },
      number("maximum"));
  object.message("clear", "free every voice, and send a count of 0", &Self::clear);
  declare_printing(object);
  object.message("print32", "print the contents, as print does", &Self::print);
  return object;
}

}  // namespace

ORRERY_EXPORT void polymap_setup() { install(declare); }

}  // namespace orrery::pd
