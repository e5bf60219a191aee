// [sieve]: passes the indices that are set in a map.
#include <cstdint>
#include <utility>
#include <vector>

#include "objects/ekext.h"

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

  Declare<Self> it("sieve", "pass the indices that are set in a map");
  it.takes(Argument{with_default(saturating(mode), 0),
                    "what an index that is not set gives: 0 nothing, 1 the nearest that is, 2 the "
                    "next above, 3 the next below"});
  it.message_inlet();
  it.outlet(&Self::index, "float", "the index");
  it.outlet(&Self::value, "float", "its value");
  it.outlet(&Self::whole_map, "list", "the map");
  it.outlet(&Self::exact, "bang", "if the very index was set");

  it.message("float", "look up an index; a negative one gives nothing", &Self::look_up,
             number("index"));
  it.message("list", "look up the first", &Self::look_up, number("index"));
  it.message("map", "replace the map, and if it has several entries send it as the last get did",
             &Self::replace, map_values());
  it.message(
      "set", "set one entry; the map grows to hold it",
      [](Self& self, int at, t_float to) { self.map.set(at, to); }, index, value);
  it.message("get", "send the map, or with 1 its inverse", &Self::get,
             with_default(toggle(), false));
  it.message("mode", "set the mode; 2 and 3 wrap round", &Self::set_mode, with_default(mode, 0));
  it.message("clear", "empty the map", [](Self& self) { self.map.replace({}); });
  it.message(
      "delete", "remove an entry", [](Self& self, int at) { self.map.erase(at, 0); }, index);
  it.message(
      "insert", "add an entry before this one",
      [](Self& self, int at, t_float to) { self.map.insert(at, to); }, index, value);
  it.message(
      "shunt", "remove an entry, and take 1 from each that moves down",
      [](Self& self, int at) { self.map.erase(at, 1); }, index);
  it.message(
      "shift", "from here on, each entry becomes the one before it plus 1",
      [](Self& self, int at) { self.map.shift(at); }, index);
  it.message(
      "anneal", "scale the values to this sum",
      [](Self& self, double total) { self.map.scale_to(total); }, with_default(number("total"), 1));
  it.message(
      "weight", "multiply one entry by 1 + W, and divide the others by it",
      [](Self& self, int at, double amount) { self.map.weight(at, amount); }, map_index(),
      number("w", 0, 1));
  it.message("markov", "draw an index, with the values as weights", &Self::draw);
  it.message(
      "seed", "start another stream for markov; 0 at first",
      [](Self& self, std::int64_t seed) { self.random = Random(seed); }, any_integer("seed"));
  it.message("reset", "start the stream again", [](Self& self) { self.random.rewind(); });
  declare_printing(it);
  return it;
}

}  // namespace

ORRERY_EXPORT void sieve_setup() { install(declare); }

}  // namespace orrery::pd
