// An edition is the compiled sounds of one version of a program, so each edit makes a new one. It
// is made before that version plays, and is kept until the last of its notes has ended.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "orrery/language/runtime/machine.h"
#include "orrery/sound/engine/house.h"

namespace orrery::sound::detail {

constexpr double glide_seconds = 0.02;  // how long a parameter or an effect's setting glides

// What a tag plays: an instrument or an effect, some recordings, or nothing.
struct Sound {
  Instrument* instrument = nullptr;
  const Takes* takes = nullptr;
  std::uint64_t name = 0;  // a hash of the sound's name; an alias such as `bd` gets the same one
};

struct Edition {
  // Finds one of the host's arrays, by the program's number for that table.
  using ArrayFinder = std::function<TableView(int table)>;

  struct Heard {
    std::string name;
    int variable;
    std::shared_ptr<Control> control;
  };

  // A register that an effect of the previous edition set, and that no effect sets now.
  struct Released {
    int variable;
    double initial_value;
  };

  std::shared_ptr<fsmd::Machine> machine;
  ArrayFinder find_array;
  std::vector<Body> bodies;
  std::vector<std::shared_ptr<Instrument>> instruments;  // by body
  std::vector<Instrument*> effects;  // all that a note can send to, the standard ones included
  std::vector<Heard> heard;          // the variables that sounds read
  std::vector<Released> released;
  std::shared_ptr<const Library> library = std::make_shared<Library>();

  // `before` is the previous edition, or null. The sounds that have not changed are shared with it.
  Edition(std::shared_ptr<fsmd::Machine> its_machine, ArrayFinder arrays, const Edition* before,
          const House& house, double rate)
      : machine(std::move(its_machine)), find_array(std::move(arrays)), house_(house) {
    const std::vector<Body> none;
    bodies = compile_sounds(program(), before != nullptr ? before->bodies : none);
    for (std::size_t i = 0; before != nullptr && i < before->heard.size(); ++i) {
      const Heard& old = before->heard[i];
      if (const auto variable = program().find_variable(old.name))
        heard.push_back({old.name, *variable, old.control});
    }
    for (const Body& body : bodies) instruments.push_back(instrument_for(body, before, rate));
    for (Instrument* standard : house.effects) {
      if (own(standard->body->name) == nullptr) effects.push_back(standard);
    }
    for (const auto& each : instruments) {
      if (each->body->is_effect && each->bus != mix_bus) effects.push_back(each.get());
    }
    set_library(library);
    if (before != nullptr) find_released_registers(*before);
  }

  const fsmd::Program& program() const { return machine->program(); }

  void set_library(std::shared_ptr<const Library> recordings) {
    library = std::move(recordings);
    tags_.clear();
    for (const std::string& tag : program().tags) tags_[tag] = search(tag);
    recorded_.assign(program().tables.size(), {});
    for (const int table : program().recorded_tables) {
      const auto found = library->find(fsmd::detail::recording_key(program().tables[table]));
      if (found != library->end()) recorded_[table] = found->second[0].recording->as_table();
    }
  }

  // Gives the released registers their initial values again. Otherwise, deleting an effect that
  // ducks a bass could leave the bass turned down for good.
  void restore_released_registers(double frame, double rate) const {
    for (const auto [variable, value] : released) {
      machine->set(variable, value);
      for (const Heard& each : heard) {
        if (each.variable == variable) each.control->glide.aim(value, frame, glide_seconds * rate);
      }
    }
  }

  // Returns what a tag plays. This allocates nothing if the tag appears in the program.
  Sound find(std::string_view tag) const {
    const auto known = tags_.find(tag);
    return known != tags_.end() ? known->second : search(tag);
  }

  Instrument* own(std::string_view name) const {
    for (std::size_t i = 0; i < instruments.size(); ++i) {
      if (bodies[i].name == name) return instruments[i].get();
    }
    return nullptr;
  }

  TableView table(int index) const {
    if (const fsmd::OwnTable* its = program().own_table(index))
      return TableView::of(machine->entries(index), its->size);
    if (program().is_recorded(index)) return recorded_[index];
    return find_array ? find_array(index) : TableView{};
  }

 private:
  // The machine has not played yet, so its registers still have their initial values.
  void find_released_registers(const Edition& before) {
    for (const Body& old : before.bodies) {
      for (const int each : old.registers) {
        const auto variable = program().find_variable(before.program().variables[each].name);
        const auto sets_it = [&](const Body& body) {
          return std::count(body.registers.begin(), body.registers.end(), *variable) > 0;
        };
        if (variable && program().variables[*variable].kind == fsmd::Variable::Kind::reg &&
            std::none_of(bodies.begin(), bodies.end(), sets_it))
          released.push_back({*variable, machine->value(*variable)});
      }
    }
  }

  // The program's own sounds come first, then its recordings, and then the standard sounds.
  Sound search(std::string_view tag) const {
    for (const std::string_view name : {tag, full_name(tag)}) {
      if (Instrument* found = own(name)) return {found, nullptr, fingerprint_of(name)};
      if (library->empty() || fsmd::detail::is_among(name, {"noteout", "ctlout"})) continue;
      if (const auto found = library->find(fsmd::detail::recording_key(name));
          found != library->end())
        return {nullptr, &found->second, fingerprint_of(found->first)};
    }
    return {house_.find(full_name(tag)), nullptr, fingerprint_of(full_name(tag))};
  }

  std::shared_ptr<Instrument> instrument_for(const Body& body, const Edition* before, double rate) {
    for (std::size_t i = 0; before != nullptr && i < before->bodies.size(); ++i) {
      if (before->bodies[i].fingerprint == body.fingerprint) return before->instruments[i];
    }
    auto made = std::make_shared<Instrument>(body, rate);
    for (const int variable : body.controls) made->controls.push_back(control_for(variable));
    if (body.is_effect && body.name != "master") made->bus = bus_for(body.name, before);
    return made;
  }

  Control* control_for(int variable) {
    for (const Heard& each : heard) {
      if (each.variable == variable) return each.control.get();
    }
    heard.push_back({program().variables[variable].name, variable, std::make_shared<Control>()});
    return heard.back().control.get();
  }

  // A changed effect keeps its bus, so that sounding notes go on sending to it.
  int bus_for(std::string_view name, const Edition* before) const {
    const Instrument* old = before != nullptr ? before->own(name) : nullptr;
    if (old != nullptr && old->body->is_effect) return old->bus;
    const auto uses = [](const Edition* edition, int bus) {
      return edition != nullptr &&
             std::any_of(edition->instruments.begin(), edition->instruments.end(),
                         [&](const auto& each) { return each->bus == bus; });
    };
    int bus = first_own_bus;
    while (uses(this, bus) || uses(before, bus)) ++bus;
    return bus;
  }

  const House& house_;
  std::map<std::string, Sound, std::less<>> tags_;
  std::vector<TableView> recorded_;  // by table
};

}  // namespace orrery::sound::detail
