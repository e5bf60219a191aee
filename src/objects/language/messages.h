// The messages of any box that plays a program. The box has the members `deck`, `editor` and
// `info`.
#pragma once

#include <string>

#include "objects/language/editor.h"
#include "objects/language/text.h"
#include "orrery/language/export/graph_writer.h"
#include "pd/declaration.h"
#include "pd/message_boxes.h"
#include "pd/text_buffer.h"

namespace orrery::pd {

inline void load_atoms(Deck& deck, Editor& editor, const char* selector, Cursor atoms) {
  editor.load_message_text(program_text(atoms, deck.programs.inputs(), deck.host, selector));
}

inline void load_message(Deck& deck, Editor& editor, Cursor atoms) {
  constexpr const char* advice = "in a message box a semicolon ends the message, so leave it out";
  if (const t_symbol* lost = word_lost_after(gensym("program"), atoms))
    refuse("the program is cut off before ", text::quote(lost->s_name), ": ", advice);
  load_atoms(deck, editor, "program", atoms);
  const std::string& source = deck.programs.newest().source;
  if (deck.newest_program().states.size() == 2 && deck.newest_program().derived &&
      deck.programs.sounds == nullptr && source.find_first_of("=(") == std::string::npos &&
      source.find("halt") == std::string::npos)
    deck.host.warn("program", "this only declares names: ", advice);
}

inline void write_program(const Deck& deck, const t_symbol* file) {
  deck.require_program();
  const std::string& source = deck.programs.newest().source;
  write_text(deck.host, file, source.back() == '\n' ? source : source + '\n');
}

template <class Self>
void declare_loading_messages(Declare<Self>& object) {
  object.message(
      "program",
      "load the rest of this message as the program. In a message box, leave out semicolons, and "
      "put a backslash before each comma",
      [](Self& self, Cursor atoms) { load_message(self.deck, self.editor, atoms); },
      rest_as_atoms("text"));
  object.message("open", "open the editor, as a click on the box does",
                 [](Self& self) { self.editor.window.open(); });
  object.message("close", "close the editor. What you typed stays in the box",
                 [](Self& self) { self.editor.window.close(); });
  object.drawing(
      "read", "load a program from a file",
      [](Self& self, t_symbol* file) { self.editor.read(file); }, file_name());
  object.message(
      "text", "load a program from a [text define]",
      [](Self& self, t_symbol* name) {
        load_atoms(self.deck, self.editor, "text", text_named(name));
      },
      word("name"));
  object.message(
      "watch", "while on, the file that was last read is loaded again each time it is saved",
      [](Self& self, bool on) { self.editor.watch.set_on(on); }, toggle());
  object.message(
      "sync",
      "make each new program wait until 'now', the count of ticks, is a multiple of TICKS. The old "
      "program plays until then. With 0, as at first, a new program takes over at once",
      [](Self& self, int ticks) { self.deck.set_sync(ticks); }, integer("ticks", 0, 1 << 24));
  object.message(
      "write", "write the program to a file",
      [](Self& self, t_symbol* file) { write_program(self.deck, file); }, file_name());
  object.message(
      "set", "set one of the program's registers (its variables) or parameters",
      [](Self& self, t_symbol* name, double value) { self.deck.set(name, value); }, word("name"),
      number("value"));
  object.message(
      "get", "send 'value NAME V', where V is the value of this register or parameter",
      [](Self& self, t_symbol* name) {
        const auto [owner, variable] = self.deck.variable_named(name);
        self.info.tagged("value", name, narrow(owner->value(variable)));
      },
      word("name"));
}

template <class Self>
void declare_setting_messages(Declare<Self>& object) {
  object.message(
      "seed",
      "choose another series of random numbers for the program. The same seed always gives the "
      "same series. The seed is 0 at first",
      [](Self& self, std::int64_t seed) { self.deck.machine().set_seed(seed); },
      any_integer("seed"));
  object.message(
      "table", "make the program use this Pd array for its table NAME",
      [](Self& self, t_symbol* table, t_symbol* array) {
        self.deck.world.set_alias(table->s_name, array);
        self.deck.programs.bind_tables_again();
      },
      word("name"), array_name());
  object.message(
      "graph",
      "write the program's diagram to a file that Graphviz can draw. The diagram has a bubble for "
      "each state, with arrows between them",
      [](Self& self, t_symbol* file) {
        self.deck.require_program();
        write_text(self.deck.host, file, fsmd::write_graph(self.deck.newest_program()));
      },
      file_name());
}

// Returns a function that passes a deleted box's text and program to the box that replaces it.
template <class Self>
Bequest bequest_of(const Self& self) {
  const auto legacy = self.editor.legacy();
  if (!legacy) return {};
  return [legacy](Object& heir, Succession how) {
    static_cast<Self&>(heir).editor.inherit(*legacy, how);
  };
}

}  // namespace orrery::pd
