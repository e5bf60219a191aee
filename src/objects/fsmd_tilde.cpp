// [fsmd~]: any algorithm as a state machine, from one bang to one tick a sample.
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "objects/fsmd/editor.h"
#include "objects/fsmd/text.h"
#include "orrery/language/export/graph_writer.h"
#include "orrery/language/export/patch_writer.h"
#include "pd/declaration.h"
#include "pd/message_boxes.h"
#include "pd/text_buffer.h"

namespace orrery::pd {
namespace {

struct Fsmd : FsmdPlayer {
  FsmdEditor editor{*this};

  Fsmd(const Host& box, std::optional<int> input_count, std::optional<t_symbol*> file,
       const std::vector<t_symbol*>& registers)
      : FsmdPlayer(box, input_count.value_or(0), registers) {
    if (file) editor.read_file_named_in_box(*file);
  }

  void on_fault(const fsmd::Fault& fault) override { editor.point_out(fault); }

  void load_atoms(const char* selector, Cursor atoms) {
    editor.load_message_text(program_text(atoms, static_cast<int>(inputs.size()), host, selector));
  }

  void load_message(Cursor atoms) {
    constexpr const char* advice = "in a message box a semicolon ends the message, so leave it out";
    if (const t_symbol* lost = word_lost_after(gensym("program"), atoms))
      refuse("the program is cut off before ", text::quote(lost->s_name), ": ", advice);
    load_atoms("program", atoms);
    const LoadedProgram& loaded = programs.newest();
    if (loaded.machine->program().states.size() == 2 && loaded.machine->program().derived &&
        loaded.source.find_first_of("=(") == std::string::npos &&
        loaded.source.find("halt") == std::string::npos) {
      host.warn("program", "this only declares names: ", advice);
    }
  }

  // In the program that plays, or else in the one that waits for `sync`.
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

  void set(t_symbol* name, double value) {
    const auto [owner, variable] = variable_named(name);
    owner->set(variable, value);
    if (owner != &machine()) programs.newest().presets[name->s_name] = value;
  }
  void get(t_symbol* name) {
    const auto [owner, variable] = variable_named(name);
    info.tagged("value", name, narrow(owner->value(variable)));
  }

  void go_to(const std::string& wanted) {
    require_program();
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

  void use_array(t_symbol* table, t_symbol* array) {
    world.set_alias(table->s_name, array);
    programs.bind_tables_again();
  }

  void write(t_symbol* file) const {
    require_program();
    const std::string& source = programs.newest().source;
    write_text(host, file, source.back() == '\n' ? source : source + '\n');
  }

  void graph(t_symbol* file) const {
    require_program();
    write_text(host, file, fsmd::write_graph(programs.newest().machine->program()));
  }

  void export_patch(t_symbol* file) const {
    require_program();
    fsmd::Program program = programs.newest().machine->program();
    for (std::size_t i = 0; i < program.tables.size(); ++i) {
      if (program.own_table(i) == nullptr)
        program.tables[i] = world.array_for(program.tables[i])->s_name;
    }
    for (const auto& [i, value] : changed_parameters()) program.variables[i].initial.number = value;
    write_text(host, file, fsmd::PatchWriter::write(program, shown, machine().control().loops()));
  }

  // Of the newest program, by index.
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

  bool has_typing() const override { return editor.has_typing(); }
  void save_typing(Contents& contents) const override { contents.document = editor.document(); }
  void restore(std::string_view document) override { editor.restore(document); }

  Bequest bequeath() const override {
    const auto legacy = editor.legacy();
    if (!legacy) return {};
    return [legacy](Object& heir, Succession how) {
      static_cast<Fsmd&>(heir).editor.inherit(*legacy, how);
    };
  }

  void save(Contents& contents) const override {
    save_typing(contents);
    for (const auto& [i, value] : changed_parameters())
      contents.add("set", gensym(programs.newest().machine->program().variables[i].name.c_str()),
                   value);
    for (const auto& [table, array] : world.aliases())
      contents.add("table", gensym(table.c_str()), array);
    contents.add("seed", machine().seed());
    contents.add("loop", machine().control().loops());
    if (programs.sync != 0) contents.add("sync", programs.sync);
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
               "signal inlets, read as in1, in2..."},
      Argument{flag("-file", file_name()), "a program to read"},
      Argument{
          many(word("register"), 0, Self::max_shown),
          "the registers that get an outlet; a name that ends in ? may be absent with no warning"});
  object.signal_inlet(&Self::rate, "ticks a second, at most one a sample; and the messages below");
  object.signal_inlet(&Self::trigger, "a tick on each rise above 0");
  object.signal_inlet(&Self::inputs, "in1, in2...: as many as -in says");
  object.signal_outlet(&Self::state_signal, "the state last executed");
  object.signal_outlet(&Self::register_signals,
                       "each register named; 0 if the program has no such name");
  object.outlet(&Self::info, "info",
                "what the program emits, tick STATE VALUE... (the last of each block), halt");

  object.message("bang", "one tick at once, with DSP on or off", [](Self& self) { self.step(1); });
  object.message("at", "one tick at once, with 'now' at this step", &Self::tick_at,
                 any_integer("step"));
  object.message("step", "that many ticks at once, reporting the last", &Self::step,
                 integer("ticks", 0, 50'000'000));
  object.message("reset", "back to the start, the initial values and 'now' 0; parameters stay",
                 &Self::reset);
  object.message(
      "program",
      "load this program; in a message box, write no semicolon, and a backslash before a comma",
      &Self::load_message, rest_as_atoms("text"));
  object.message("open", "open the editor, as a click on the box does",
                 [](Self& self) { self.editor.window.open(); });
  object.message("close", "close it; what was typed stays in the box",
                 [](Self& self) { self.editor.window.close(); });
  object.drawing(
      "read", "load a program from a file",
      [](Self& self, t_symbol* file) { self.editor.read(file); }, file_name());
  object.message(
      "text", "load a program from a [text define]",
      [](Self& self, t_symbol* name) { self.load_atoms("text", text_named(name)); }, word("name"));
  object.message(
      "watch", "while on, load the file last read whenever it is saved",
      [](Self& self, bool on) { self.editor.watch.set_on(on); }, toggle());
  object.message(
      "sync", "hold each new program until 'now' is a multiple of this; 0, as at first, holds none",
      &Self::set_sync, integer("ticks", 0, 1 << 24));
  object.message("write", "write the program to a file", &Self::write, file_name());
  object.message("set", "set a register or a parameter", &Self::set, word("name"), number("value"));
  object.message("get", "send 'value NAME V'", &Self::get, word("name"));
  object.message("goto", "the next tick is this state, by number or by name", &Self::go_to,
                 rest_as_text("state"));
  object.message(
      "hold", "while on, every tick is state 0 with the initial values",
      [](Self& self, bool on) { self.machine().control().set_hold(on); }, toggle());
  object.message(
      "loop", "while on, state 0 follows the halt",
      [](Self& self, bool on) { self.machine().control().set_loop(on); }, toggle());
  object.message(
      "seed", "start another stream of chance; 0 at first",
      [](Self& self, std::int64_t seed) { self.machine().set_seed(seed); }, any_integer("seed"));
  object.message("table", "let the program's table of this name be that array", &Self::use_array,
                 word("name"), array_name());
  object.message("graph", "write the bubble diagram, for Graphviz", &Self::graph, file_name());
  object.message("export", "write the machine as a vanilla abstraction", &Self::export_patch,
                 file_name());
  return object;
}

}  // namespace

ORRERY_EXPORT void fsmd_tilde_setup() { install(declare); }

}  // namespace orrery::pd
