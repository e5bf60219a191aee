// [fsmd~]: any algorithm as a state machine, from one bang to one tick a sample.
#include <optional>
#include <string>
#include <vector>

#include "objects/fsmd/player.h"
#include "objects/language/messages.h"
#include "orrery/language/export/patch_writer.h"

namespace orrery::pd {
namespace {

struct Fsmd : Object, FsmdSignals {
  Outlet info;
  Deck deck;
  FsmdPlayer player;
  MidiInput midi;
  Editor editor{deck};

  Fsmd(const Host& host, std::optional<int> input_count, std::optional<t_symbol*> file,
       const std::vector<t_symbol*>& registers)
      : deck(host, info, input_count.value_or(0)),
        player(deck, *this, registers),
        midi(host, [this](std::string_view name, const HandlerArguments& given) {
          player.handle(name, given);
        }) {
    inputs.resize(input_count.value_or(0));
    register_signals.resize(registers.size());
    if (file) editor.read_file_named_in_box(*file);
  }

  fsmd::Machine& machine() const { return deck.machine(); }

  void prepare(const Dsp& dsp) override { player.prepare(dsp); }
  void perform(int samples) noexcept override { player.perform(samples); }

  void go_to(const std::string& wanted) {
    deck.require_program();
    const auto& states = machine().program().states;
    const double number = std::trunc(text::to_number(wanted).value_or(-1));
    if (machine().program().is_timed()) {
      if (number != 0) refuse("a timed program can only go to state 0, the top of every voice");
      return machine().jump(0);
    }
    std::vector<std::string_view> names;
    for (int i = 0; i < static_cast<int>(states.size()); ++i) {
      if (i == number || states[i].name == wanted) return machine().jump(i);
      names.emplace_back(states[i].name);
    }
    refuse("there is no state ", text::quote(wanted), " (0 to ", states.size() - 1, ")",
           text::suggestion(wanted, names));
  }

  void export_patch(t_symbol* file) const {
    deck.require_program();
    fsmd::Program program = deck.newest_program();
    for (std::size_t i = 0; i < program.tables.size(); ++i) {
      if (program.own_table(i) == nullptr)
        program.tables[i] = deck.world.array_for(program.tables[i])->s_name;
    }
    for (const auto& [i, value] : deck.changed_parameters())
      program.variables[i].initial.number = value;
    write_text(deck.host, file,
               fsmd::PatchWriter::write(program, player.shown(), machine().control().loops()));
  }

  bool has_typing() const override { return editor.has_typing(); }
  void save_typing(Contents& contents) const override { contents.document = editor.document(); }
  void restore(std::string_view document) override { editor.restore(document); }
  Bequest bequeath() const override { return bequest_of(*this); }

  void save(Contents& contents) const override {
    save_typing(contents);
    deck.save_settings(contents);
    contents.add("loop", machine().control().loops());
    if (deck.programs.sync != 0) contents.add("sync", deck.programs.sync);
    contents.add("reset");
  }
};

Declaration declare() {
  using Self = Fsmd;
  Declare<Self> object("fsmd~", "play any algorithm as a state machine");
  object.keepable = true;
  object.on_click = "open";
  object.takes(
      Argument{flag("-in", integer("n", 0, fsmd::max_inputs)),
               "add this many signal inlets. The program reads them as in1, in2 and so on"},
      Argument{flag("-file", file_name()), "a text file to read the program from"},
      Argument{many(word("register"), 0, FsmdPlayer::max_shown),
               "the names of the registers that each get a signal outlet. A register is one of the "
               "program's variables. You are warned if the program has no such register, unless "
               "you end the name with ?"});
  object.signal_inlet(&Self::rate,
                      "the rate, in ticks a second. A tick is one step of the program, and there "
                      "is at most one in each sample. This inlet also takes the messages below");
  object.signal_inlet(&Self::trigger,
                      "a trigger. Each time this signal rises above 0, there is one tick");
  object.signal_inlet(&Self::inputs,
                      "the signals that the program reads as in1, in2 and so on. There are as many "
                      "inlets as -in asks for");
  object.signal_outlet(&Self::state_signal,
                       "the number of the state that the last tick ran. The states are the stages "
                       "that the program moves through, counted from 0");
  object.signal_outlet(&Self::register_signals,
                       "the value of each register that is named in the arguments, with an outlet "
                       "for each. It is 0 if the program has no such register");
  object.outlet(&Self::info, "info",
                "the messages that the program sends with emit. 'tick STATE VALUE...' gives the "
                "state and the named registers after the last tick of each audio block. 'halt' "
                "says that the program has ended");

  object.message("bang", "run one tick at once. This works with DSP on or off",
                 [](Self& self) { self.player.step(1); });
  object.message(
      "at", "set 'now', the program's count of ticks, to this step, and run one tick at once",
      [](Self& self, std::int64_t step) { self.player.tick_at(step); }, any_integer("step"));
  object.message(
      "step", "run this many ticks at once. Only the last is reported with a 'tick' message",
      [](Self& self, int ticks) { self.player.step(ticks); }, integer("ticks", 0, 50'000'000));
  object.message(
      "reset",
      "go back to the start of the program. The registers get their initial values, and 'now' "
      "becomes 0. The parameters, which the program declares with param, keep their values",
      [](Self& self) { self.player.reset(); });
  declare_loading_messages(object);
  object.message("goto", "make the next tick run this state. Give the state's number or its name",
                 &Self::go_to, rest_as_text("state"));
  object.message(
      "hold",
      "while on, the program is held at its start. Every tick runs state 0 with the initial values",
      [](Self& self, bool on) { self.machine().control().set_hold(on); }, toggle());
  object.message(
      "loop", "while on, the program starts again from state 0 after it halts",
      [](Self& self, bool on) { self.machine().control().set_loop(on); }, toggle());
  declare_setting_messages(object);
  object.message(
      "export",
      "write the program to a file as an abstraction that uses only Pd's built-in objects",
      &Self::export_patch, file_name());
  object.own_message = [](Object& self, t_symbol* tag, Cursor in) {
    Self& box = static_cast<Self&>(self);
    if (!fsmd::find_routine(box.machine().program().handlers, tag->s_name)) return false;
    box.player.handle(tag->s_name, HandlerArguments(in));
    return true;
  };
  return object;
}

}  // namespace

ORRERY_EXPORT void fsmd_tilde_setup() { install(declare); }

}  // namespace orrery::pd
