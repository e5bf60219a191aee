// The programs in a box: the one that plays, and the one that waits for `sync`.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "objects/language/world.h"
#include "orrery/language/flowchart/lowering.h"
#include "orrery/language/runtime/machine.h"

namespace orrery::pd {

struct LoadedProgram {
  std::string source;  // empty until there is a program
  PatchWorld::Bindings bindings;
  std::optional<fsmd::Machine> machine{};
  std::optional<fsmd::Handover> handover{};  // from the program before it
  std::map<std::string, double> presets{};   // what was `set` while only this program had the name

  void apply_presets() {
    for (const auto& [name, value] : presets) {
      if (const auto variable = machine->program().find_variable(name))
        machine->set(*variable, value);
    }
  }
};

class Programs {
 public:
  int sync = 0;

  Programs(PatchWorld& world, int inputs, fsmd::Dialect dialect)
      : world_(world), inputs_(inputs), dialect_(dialect), playing_(build("halt", sys_getsr())) {
    playing_->source.clear();
    world_.serve(playing_->bindings);
  }

  LoadedProgram& playing() const { return *playing_; }
  LoadedProgram* held() const { return held_.get(); }
  LoadedProgram& newest() const { return held_ ? *held_ : *playing_; }

  int inputs() const { return inputs_; }
  // The number of swaps so far.
  int version() const { return version_; }

  // Checks the program, and holds it in place of any other. Report the world's faults first: they
  // point into programs that may now be freed.
  void hold(std::string_view source, double sample_rate) {
    std::unique_ptr<LoadedProgram> made = build(source, sample_rate);
    made->handover = made->machine->handover_from(*playing_->machine);
    if (held_) made->presets = held_->presets;
    made->apply_presets();
    world_.tend_tables();
    retired_.reset();
    held_ = std::move(made);
  }

  int ticks_until_swap() const { return sync == 0 ? 0 : wrap(-playing_->machine->now(), sync); }

  // This is safe in a perform routine, as the old program is freed later.
  void swap() {
    const bool was_ticking = std::exchange(world_.ticking, false);
    if (!held_->machine->takes_over_notes()) playing_->machine->end_notes(world_);
    world_.serve(held_->bindings);
    world_.forget_arrays();
    using Entry = fsmd::Machine::Entry;
    held_->machine->take_over(*playing_->machine, world_, *held_->handover,
                              sync == 0 ? Entry::after_its_wait : Entry::at_once);
    held_->apply_presets();
    retired_ = std::exchange(playing_, std::move(held_));
    ++version_;
    world_.ticking = was_ticking;
  }

  void bind_tables_again() {
    world_.tend_tables();
    for (LoadedProgram* each : {playing_.get(), held_.get()}) {
      if (each != nullptr) each->bindings = world_.bindings_for(each->machine->program());
    }
  }

 private:
  std::unique_ptr<LoadedProgram> build(std::string_view source, double sample_rate) {
    fsmd::Program program = fsmd::compile(source, inputs_, dialect_);
    auto made = std::make_unique<LoadedProgram>(
        LoadedProgram{std::string(source), world_.bindings_for(program)});
    struct Serving {
      PatchWorld& world;
      PatchWorld::Bindings& before;
      ~Serving() { world.serve(before); }
    } const serving{world_, world_.serve(made->bindings)};
    world_.ticking = false;
    made->machine.emplace(std::move(program), world_, sample_rate);
    if (!world_.faults.empty()) {
      const fsmd::Fault fault = world_.faults.back();
      world_.faults.clear();
      throw fsmd::Mistake(fault.line, 1, 0, "an initial value takes too long to work out");
    }
    return made;
  }

  PatchWorld& world_;
  int inputs_;
  fsmd::Dialect dialect_;
  int version_ = 0;
  std::unique_ptr<LoadedProgram> playing_, held_, retired_;
};

}  // namespace orrery::pd
