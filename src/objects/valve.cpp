// [valve]: sends a governor's number, if a map is non-zero both at that number and at a sequence's.
// orrery/polyphony/chain.h explains governors and sequences.
#include <utility>
#include <vector>

#include "objects/shared/ekext.h"

namespace orrery::pd {
namespace {

struct Valve : EkextObject {
  std::vector<t_float> map;
  double governor = 0;
  Outlet open, shut;

  bool is_set(double index) const {
    return index >= 0 && index < static_cast<double>(map.size()) &&
           map[static_cast<int>(index)] != 0;
  }

  void look_up(double index) const {
    if (map.empty()) return;
    is_set(index) && is_set(governor) ? open.number(governor) : shut.number(0);
  }

  void look_up_for(double index, double new_governor) {
    governor = new_governor;
    look_up(index);
  }

  void replace(std::vector<t_float> values) {
    if (values.empty()) values.push_back(0);
    map = std::move(values);
  }

  void set(std::size_t index, t_float value) {
    if (index >= map.size()) map.resize(index + 1);
    map[index] = value;
  }

  void print() const { post("valve: governor %g, map%s", governor, listed(map).c_str()); }
};

Declaration declare() {
  using Self = Valve;
  Declare<Self> object("valve", "name the governor if it and a sequence are both in a map");
  object.takes();
  object.message_inlet();
  object.inlet("governor",
               "the governor's number. In a meta-sequencer, a governor plays a group of sequences, "
               "and the map says which sequences those are. The map is a list of values, and an "
               "index is set if its value is not 0");
  object.outlet(&Self::open, "float",
                "the governor's number, if the map is set both at that number and at the index "
                "that was looked up");
  object.outlet(&Self::shut, "float", "0, if either of them is not set in the map");

  object.message("float",
                 "look up this index, which is usually a sequence's number. Nothing is sent while "
                 "there is no map",
                 &Self::look_up, number("index"));
  object.message("list", "set the governor's number, and then look up the index",
                 &Self::look_up_for, number("index"), number("governor"));
  object.message(
      "governor", "set the governor's number",
      [](Self& self, double given) { self.governor = given; }, number("governor"));
  object.message("map", "replace the map", &Self::replace, map_values());
  object.message("set", "set the value at one index. The map grows if the index is beyond its end",
                 &Self::set, with_default(map_index(), 0), with_default(map_value(), 0));
  object.message("clear", "remove the map", [](Self& self) { self.map.clear(); });
  declare_printing(object);
  return object;
}

}  // namespace

ORRERY_EXPORT void valve_setup() { install(declare); }

}  // namespace orrery::pd
