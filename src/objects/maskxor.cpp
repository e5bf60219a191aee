// [maskxor]: passes the indices at which two lists differ.
#include <cmath>
#include <utility>
#include <vector>

#include "objects/shared/ekext.h"
#include "orrery/polyphony/xor_mask.h"

namespace orrery::pd {
namespace {

struct MaskXor : EkextObject {
  polyphony::XorMask<t_float> lists;
  bool only_when_shrunk;
  double last_float = 0;
  t_float last_value = 0;
  Outlet passed, value, mask;

  explicit MaskXor(bool mode) : only_when_shrunk(mode) {}

  void send(double given, t_float found) const {
    value.number(found);
    if (found != 0) passed.number(given);
  }

  void look_up(double given) {
    const double index = std::trunc(given);
    if (index < 0 || index >= static_cast<double>(lists.mask().size())) return;
    if (only_when_shrunk && !lists.has_shrunk()) return;
    send(last_float = given, last_value = lists.mask()[static_cast<int>(index)]);
  }

  void repeat() const {
    const double given = last_float;
    const t_float found = last_value;
    mask.list(atoms(lists.mask()));
    send(given, found);
  }

  void compare(std::vector<t_float> left) {
    lists.compare_left(std::move(left));
    mask.list(atoms(lists.mask()));
  }

  void clear() {
    lists = {};
    last_value = 0;
  }

  void print() const {
    post("maskxor: mode %d, mask%s", only_when_shrunk, listed(lists.mask()).c_str());
  }
};

Declaration declare() {
  using Self = MaskXor;
  Declare<Self> object("maskxor", "pass the indices at which two lists differ");
  object.takes(Argument{
      with_default(saturating(toggle()), false),
      "the mode. In mode 0, every float is looked up. In mode 1, floats are ignored unless the "
      "left list (see listl) has fewer non-zero entries than the right list (see listr)"});
  object.message_inlet();
  object.outlet(&Self::passed, "float",
                "the index that was looked up, if the mask is not 0 there. The mask is a list that "
                "is non-zero wherever just one of the two lists is non-zero");
  object.outlet(&Self::value, "float", "the mask's value at that index");
  object.outlet(&Self::mask, "list", "the whole mask");

  object.message(
      "float",
      "look up this index in the mask, counting from 0. An index outside the mask sends nothing",
      &Self::look_up, number("index"));
  object.message("list", "look up the first number of the list, as for a float", &Self::look_up,
                 number("index"));
  object.message("bang", "send the mask, and then repeat the output of the last look-up",
                 &Self::repeat);
  object.message(
      "listl",
      "compare this left list with the stored right list, and send the new mask. Where just one of "
      "the lists is non-zero, the mask has that list's value. Elsewhere it has 0",
      &Self::compare, map_values());
  object.message(
      "listr", "store the right list, for the next listl to be compared with",
      [](Self& self, std::vector<t_float> right) { self.lists.store_right(std::move(right)); },
      map_values());
  object.message(
      "mode", "set the mode, which the argument describes",
      [](Self& self, bool on) { self.only_when_shrunk = on; }, with_default(toggle(), false));
  object.message("clear", "empty both lists and the mask", &Self::clear);
  declare_printing(object);
  object.message("reset", "do nothing. The message is accepted because a [conductor] sends it",
                 [](Self&) {});
  return object;
}

}  // namespace

ORRERY_EXPORT void maskxor_setup() { install(declare); }

}  // namespace orrery::pd
