// [sieve]: passes the indices that are set in a map.
#include <cstdint>
#include <utility>
#include <vector>

#include "objects/shared/ekext.h"

namespace orrery::pd {
namespace {

struct Sieve : EkextObject {
  using Map = polyphony::Sieve<t_float>;

  Map map;
  Random random;
  bool inverted = false;
  Outlet index, value, whole_map, exact;

  // As in ekext, [sieve 128] is in mode 0, though the message `mode 128` gives mode 3.
  explicit Sieve(double mode) { set_mode(mode < 4 ? mode : 0); }

  void set_mode(double mode) {
    map.mode = static_cast<Map::Mode>(static_cast<int>(std::clamp(mode, 0.0, 3.0)));
  }

  void send(int found, bool is_exact) {
    const t_float entry = map.entries()[found];
    if (is_exact) exact.bang();
    value.number(entry);
    index.number(found);
  }

  void look_up(double given) {
    if (given < 0) return;
    const auto wanted = static_cast<int>(std::min<double>(given, polyphony::max_entries));
    if (map.is_set(wanted)) return send(wanted, true);
    if (const auto other = map.instead_of(wanted)) send(*other, false);
  }

  void get(bool inverse) {
    inverted = inverse;
    std::vector<t_atom> items = atoms(map.entries());
    for (t_atom& item : items) {
      if (inverse) item = atom(item.a_w.w_float == 0);
    }
    whole_map.list(std::move(items));
  }

  void replace(std::vector<t_float> values) {
    map.replace(std::move(values));
    if (map.size() > 1) get(inverted);
  }

  void draw() {
    if (const auto drawn = map.draw(random)) send(*drawn, false);
  }

  void print() const {
    post("sieve: mode %d, map%s", static_cast<int>(map.mode), listed(map.entries()).c_str());
  }
};

Declaration declare() {
  using Self = Sieve;
  const auto mode = number("mode");
  const auto index = with_default(map_index(), 0);
  const auto value = with_default(map_value(), 0);

  Declare<Self> object("sieve", "pass the indices that are set in a map");
  object.takes(Argument{with_default(saturating(mode), 0),
                        "the mode. The sieve holds a map, which is a list of values, and an index "
                        "is set if its value is not 0. The mode says what is sent for an index "
                        "that is not set. Mode 0 sends nothing, 1 sends the nearest index that is "
                        "set, 2 sends the next one above, and 3 sends the next one below"});
  object.message_inlet();
  object.outlet(&Self::index, "float", "the index that was found");
  object.outlet(&Self::value, "float", "the map's value at that index");
  object.outlet(&Self::whole_map, "list", "the whole map");
  object.outlet(&Self::exact, "bang", "a bang if the index that you asked for was itself set");

  object.message("float",
                 "look up this index in the map, counting from 0. A negative index sends nothing",
                 &Self::look_up, number("index"));
  object.message("list", "look up the first number of the list, as for a float", &Self::look_up,
                 number("index"));
  object.message("map",
                 "replace the map. Zeros at its end are dropped. If more than one entry remains, "
                 "the map is also sent out. It is sent inverted if the last get asked for that",
                 &Self::replace, map_values());
  object.message(
      "set", "set the value at one index. The map grows if the index is beyond its end",
      [](Self& self, int at, t_float to) { self.map.set(at, to); }, index, value);
  object.message("get",
                 "send the map. With 1, send it inverted, with 1 for each entry that is 0 and 0 "
                 "for every other",
                 &Self::get, with_default(toggle(), false));
  object.message("mode",
                 "set the mode, which the argument describes. In modes 2 and 3, the search wraps "
                 "round from one end of the map to the other",
                 &Self::set_mode, with_default(mode, 0));
  object.message("clear", "empty the map", [](Self& self) { self.map.replace({}); });
  object.message(
      "delete", "remove the entry at this index. The later entries move down by one place",
      [](Self& self, int at) { self.map.erase(at, 0); }, index);
  object.message(
      "insert",
      "insert a value at this index. The entry that was there and the later ones move up by one "
      "place",
      [](Self& self, int at, t_float to) { self.map.insert(at, to); }, index, value);
  object.message(
      "shunt",
      "remove the entry at this index, as delete does, and also subtract 1 from the value of each "
      "later entry",
      [](Self& self, int at) { self.map.erase(at, 1); }, index);
  object.message(
      "shift",
      "move values up by one place, and add 1 to them. From this index on, each entry becomes the "
      "old value of the entry before it, plus 1. The map grows by one entry",
      [](Self& self, int at) { self.map.shift(at); }, index);
  object.message(
      "anneal", "scale all the values so that they add up to TOTAL",
      [](Self& self, double total) { self.map.scale_to(total); }, with_default(number("total"), 1));
  object.message(
      "weight",
      "multiply the value at this index by 1 + W, and divide all the other values by 1 + W",
      [](Self& self, int at, double amount) { self.map.weight(at, amount); }, map_index(),
      number("w", 0, 1));
  object.message(
      "markov",
      "send an index that is chosen at random. The larger its value, the likelier an index is",
      &Self::draw);
  object.message(
      "seed",
      "choose another series of random numbers for markov. The same seed always gives the same "
      "series. The seed is 0 at first",
      [](Self& self, std::int64_t seed) { self.random = Random(seed); }, any_integer("seed"));
  object.message("reset", "start the same series of random numbers again",
                 [](Self& self) { self.random.rewind(); });
  declare_printing(object);
  return object;
}

}  // namespace

ORRERY_EXPORT void sieve_setup() { install(declare); }

}  // namespace orrery::pd
