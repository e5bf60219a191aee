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
  std::optional<fsmd::Handover> handover{};  // what this program takes over from the one before it
  // Values that were `set` while this program was waiting, for names that the playing program
  // lacks.
  std::map<std::string, double> presets{};

  void apply_presets() {
    for (const auto& [name, value] : presets) {
      if (const auto variable = machine->program().find_variable(name))
        machine->set(*variable, value);
    }
  }
};

// A box that makes sound implements this, so that it can take part in each change of program.
class ProgramSounds {
 public:
  virtual fsmd::detail::RecordingFinder begin_program() = 0;
  // Prepares the program's sounds. If they have a mistake, this throws and changes nothing.
  virtual void hold(const std::shared_ptr<LoadedProgram>& program) = 0;
  virtual void after_hold() = 0;
  // False while the held program's recordings are being read.
  virtual bool is_ready() const = 0;
  virtual void swap() = 0;

 protected:
  ~ProgramSounds() = default;
};

class Programs {
 public:
  int sync = 0;
  ProgramSounds* sounds = nullptr;

  Programs(PatchWorld& world, int inputs, fsmd::Dialect dialect)
      : world_(world), inputs_(inputs), dialect_(dialect), playing_(build("halt", sys_getsr())) {
    playing_->source.clear();
    world_.serve(playing_->bindings);
  }

  LoadedProgram& playing() const { return *playing_; }
  const std::shared_ptr<LoadedProgram>& shared_playing() const { return playing_; }
  LoadedProgram* held() const { return held_.get(); }
  LoadedProgram& newest() const { return held_ ? *held_ : *playing_; }

  bool is_held_ready() const { return held_ && (sounds == nullptr || sounds->is_ready()); }

  fsmd::Dialect dialect() const { return dialect_; }
  int inputs() const { return inputs_; }
  // The number of swaps so far. In a swap, the held program replaces the one that plays.
  int version() const { return version_; }

  // Checks the program, and holds it until swap(). It replaces any program that was already held.
  // Report the world's faults before calling this, because they point into programs that it may
  // free.
  void hold(std::string_view source, double sample_rate) {
    std::shared_ptr<LoadedProgram> made = build(source, sample_rate);
    made->handover = made->machine->handover_from(*playing_->machine);
    if (held_) made->presets = held_->presets;
    made->apply_presets();
    if (sounds != nullptr) sounds->hold(made);
    world_.tend_tables();
    retired_.reset();
    held_ = std::move(made);
  }

  // Works out the held program's initial values again. Call this when its recordings have been
  // loaded, because those values may read them.
  void start_held_again() {
    if (held_->machine->program().recorded_tables.empty()) return;
    const Serving serving(world_, held_->bindings);
    held_->machine->reset(world_);
    held_->apply_presets();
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
    if (sounds != nullptr) sounds->swap();
    retired_ = std::exchange(playing_, std::move(held_));
    ++version_;
    world_.ticking = was_ticking;
  }

  void bind_tables_again() {
    world_.tend_tables();
    for (LoadedProgram* each : {playing_.get(), held_.get()}) {
      if (each != nullptr) world_.rename_tables(each->bindings, each->machine->program());
    }
  }

 private:
  // While this exists, the world uses the tables and tags of a program that is not the playing one.
  struct Serving {
    PatchWorld& world;
    PatchWorld::Bindings& before;

    Serving(PatchWorld& its, PatchWorld::Bindings& bindings)
        : world(its), before(its.serve(bindings)) {
      world.ticking = false;
    }
    ~Serving() { world.serve(before); }
  };

  std::shared_ptr<LoadedProgram> build(std::string_view source, double sample_rate) {
    fsmd::Program program = fsmd::compile(source, inputs_, dialect_,
                                          sounds != nullptr ? sounds->begin_program() : nullptr);
    auto made = std::make_shared<LoadedProgram>(
        LoadedProgram{std::string(source), world_.bindings_for(program)});
    const Serving serving(world_, made->bindings);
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
  std::shared_ptr<LoadedProgram> playing_, held_, retired_;
};

}  // namespace orrery::pd
