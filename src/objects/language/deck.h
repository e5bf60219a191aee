// The deck is the part of a box that holds its programs and changes from one to the next. The box
// decides when the programs tick.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "objects/language/programs.h"
#include "orrery/text/suggest.h"

namespace orrery::pd {

// What the editor can ask of the part of a box that keeps time.
class Transport {
 public:
  struct Meters {
    std::optional<double> peak;  // the sound's peak level, if the box makes sound
    double load;  // the work being done, as a share of the most that the box allows itself
  };

  // The editor calls start() for Ctrl+Enter, and pause() for Ctrl+full stop.
  virtual void start() = 0;
  virtual void pause() = 0;
  // Call after muting a voice or making one solo.
  virtual void end_unheard_notes() = 0;
  // Returns the words for the status bar that say why no ticks are coming.
  virtual const char* missing_clock() const = 0;
  // Returns the peak and the load since the last call.
  virtual Meters read_meters() = 0;

 protected:
  ~Transport() = default;
};

class Deck {
 public:
  Host host;
  Outbox outbox;
  PatchWorld world;
  Programs programs;
  double sample_rate = sys_getsr() > 0 ? sys_getsr() : 44100;
  int state = 0;  // the state that was last executed
  Transport* transport = nullptr;
  bool is_paused = false;  // the editor has paused the box, so any outside clock is ignored

  // The box and its editor set these callbacks. after_swap may be called from a perform routine.
  std::function<void()> after_check = [] {};
  std::function<void()> after_swap = [] {};
  std::function<void()> after_set = [] {};
  // True if the box knows that its clock is stopped.
  std::function<bool()> is_stopped = [] { return false; };
  std::function<bool()> is_being_edited = [] { return false; };
  std::function<void(int line, const std::string& cause)> after_fault = [](int, const auto&) {};

  Deck(const Host& box, const Outlet& info, int inputs, fsmd::Dialect dialect = fsmd::Dialect::fsmd)
      : host(box),
        outbox(box, info),
        world(box, outbox, [this] { report_faults(); }),
        programs(world, inputs, dialect) {}

  fsmd::Machine& machine() const { return *programs.playing().machine; }
  const fsmd::Program& newest_program() const { return programs.newest().machine->program(); }
  bool has_program() const { return !programs.playing().source.empty(); }

  void require_program() const {
    if (programs.newest().source.empty())
      refuse("there is no program yet: click the box to type one, or send program, read or text");
  }

  // Returns true if there is a program and it is not paused. Only the first call refuses a missing
  // program, because a clock would repeat that error at every tick.
  bool can_tick() {
    if (!std::exchange(has_been_ticked_, true)) require_program();
    return has_program() && !is_paused;
  }

  void load(std::string_view source) {
    report_faults();
    programs.hold(source, sample_rate);
    after_check();
    if (programs.sounds != nullptr) programs.sounds->after_hold();
    swap_if_due();
  }

  // The held program is one that has been loaded but does not play yet. This plays it now, unless
  // it has to wait for `sync`. In that case the box swaps on a later tick.
  void swap_if_due() {
    if (programs.sync == 0 || !has_program() || is_stopped()) swap();
  }

  void set_sync(int ticks) {
    programs.sync = ticks;
    if (ticks == 0) swap();
  }

  // Plays the program that is held, if there is one and it is ready.
  void swap() {
    if (!programs.is_held_ready()) return;
    programs.swap();
    world.log.words.clear();
    after_swap();
  }

  void set_sample_rate(double rate) {
    world.ticking = false;
    world.forget_arrays();
    machine().set_sample_rate(sample_rate = rate, world);
  }

  void report_faults() {
    for (const fsmd::Fault& fault : world.faults) {
      pd_error(host.box, "%s: %s", host.class_name, fault.text().c_str());
      after_fault(fault.line, fault.cause());
    }
    world.faults.clear();
  }

  // Looks in the program that plays, and then in the one that waits for `sync`.
  std::pair<fsmd::Machine*, int> variable_named(const t_symbol* name) const {
    require_program();
    for (fsmd::Machine* each : {&machine(), &*programs.newest().machine}) {
      if (const auto variable = each->program().find_variable(name->s_name))
        return {each, *variable};
    }
    std::vector<std::string_view> known;
    for (const auto& variable : machine().program().variables) {
      if (variable.kind != fsmd::Variable::Kind::local) known.emplace_back(variable.name);
    }
    refuse("there is no register or parameter ", text::quote(name->s_name),
           text::suggestion(name->s_name, known));
  }

  void set(const t_symbol* name, double value) {
    const auto [owner, variable] = variable_named(name);
    owner->set(variable, value);
    if (owner != &machine()) programs.newest().presets[name->s_name] = value;
    after_set();
  }

  fsmd::detail::Voice& voice_named(std::string_view name) const {
    require_program();
    const std::vector<fsmd::Routine>& all = machine().program().voices;
    if (const auto found = fsmd::find_routine(all, name))
      return machine().parts().scheduler.voices[*found];
    std::vector<std::string_view> known;
    known.reserve(all.size());
    for (const fsmd::Routine& voice : all) known.emplace_back(voice.name);
    refuse("there is no voice ", text::quote(name), text::suggestion(name, known));
  }

  // The newest program's parameters that no longer have their defaults, by index.
  std::map<int, double> changed_parameters() const {
    const fsmd::Machine& newest = *programs.newest().machine;
    std::map<int, double> values, changed;
    for (std::size_t i = 0; i < newest.program().variables.size(); ++i)
      values[static_cast<int>(i)] = newest.value(static_cast<int>(i));
    if (const LoadedProgram* held = programs.held()) {
      for (const auto& carried : held->handover->parameters)
        values[carried.to] = machine().value(carried.from);
    }
    for (const auto& [i, value] : values) {
      const fsmd::Variable& variable = newest.program().variables[i];
      if (variable.kind == fsmd::Variable::Kind::parameter && variable.initial.number != value)
        changed[i] = value;
    }
    return changed;
  }

  // Adds the messages that bring back the parameters, the arrays and the seed.
  void save_settings(Contents& contents) const {
    for (const auto& [i, value] : changed_parameters())
      contents.add("set", gensym(newest_program().variables[i].name.c_str()), value);
    for (const auto& [table, array] : world.aliases())
      contents.add("table", gensym(table.c_str()), array);
    contents.add("seed", machine().seed());
  }

 private:
  bool has_been_ticked_ = false;
};

}  // namespace orrery::pd
