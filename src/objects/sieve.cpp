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
  object.takes(
      Argument{with_default(saturating(mode), 0),
               "what an index that is not set gives: 0 nothing, 1 the nearest that is, 2 the "
               "next above, 3 the next below"});
  object.message_inlet();
  object.outlet(&Self::index, "float", "the index");
  object.outlet(&Self::value, "float", "its value");
  object.outlet(&Self::whole_map, "list", "the map");
  object.outlet(&Self::exact, "bang", "if the very index was set");

  object.message("float", "look up an index; a negative one gives nothing", &Self::look_up,
                 number("index"));
  object.message("list", "look up the first", &Self::look_up, number("index"));
  object.message("map",
                 "replace the map, and if it has several entries send it as the last get did",
                 &Self::replace, map_values());
  object.message(
      "set", "set one entry; the map grows to hold it",
      [](Self& self, int at, t_float to) { self.map.set(at, to); }, index, value);
  object.message("get", "send the map, or with 1 its inverse", &Self::get,
                 with_default(toggle(), false));
  object.message("mode", "set the mode; 2 and 3 wrap round", &Self::set_mode,
                 with_default(mode, 0));
  object.message("clear", "empty the map", [](Self& self) { self.map.replace({}); });
  object.message(
      "delete", "remove an entry", [](Self& self, int at) { self.map.erase(at, 0); }, index);
  object.message(
      "insert", "add an entry before this one",
      [](Self& self, int at, t_float to) { self.map.insert(at, to); }, index, value);
  object.message(
      "shunt", "remove an entry, and take 1 from each that moves down",
      [](Self& self, int at) { self.map.erase(at, 1); }, index);
  object.message(
      "shift", "from here on, each entry becomes the one before it plus 1",
      [](Self& self, int at) { self.map.shift(at); }, index);
  object.message(
      "anneal", "scale the values to this sum",
      [](Self& self, double total) { self.map.scale_to(total); }, with_default(number("total"), 1));
  object.message(
      "weight", "multiply one entry by 1 + W, and divide the others by it",
      [](Self& self, int at, double amount) { self.map.weight(at, amount); }, map_index(),
      number("w", 0, 1));
  object.message("markov", "draw an index, with the values as weights", &Self::draw);
  object.message(
      "seed", "start another stream for markov; 0 at first",
      [](Self& self, std::int64_t seed) { self.random = Random(seed); }, any_integer("seed"));
  object.message("reset", "start the stream again", [](Self& self) { self.random.rewind(); });
  declare_printing(object);
  return object;
}

}  // namespace

ORRERY_EXPORT void sieve_setup() { install(declare); }

}  // namespace orrery::pd
