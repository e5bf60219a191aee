// [expect]: checks an abstraction's messages, so that it refuses bad ones as an object does.
#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct Parameter {
  Description about;
  bool clips = false;  // a number out of range is clipped, with only a warning
};

// Reads a parameter that is written NAME=LOW..HIGH, NAME=LOW~HIGH, NAME=number, NAME=word or
// NAME=any. A final ? means that it may be left out. A final * allows any number of values.
Parameter parameter_of(std::string_view written) {
  const std::string whole = text::quote(written);
  Description about{std::string(text::take_until(written, "=")), "number", -huge, huge};
  if (text::ends_with(written, "?") || text::ends_with(written, "*")) {
    about.fewest = 0;
    about.most = written.back() == '*' ? SIZE_MAX : 1;
    written.remove_suffix(1);
  }
  const bool clips = written.find('~') != std::string_view::npos;
  if (written == "word" || written == "any") {
    about.kind = written == "word" ? "word" : "text";
    about.low = about.high = 0;
  } else if (written != "number") {
    const std::string_view to = clips ? "~" : "..";
    const std::size_t at = std::min(written.find(to), written.size());
    const auto low = text::to_number(written.substr(0, at)),
               high = text::to_number(written.substr(std::min(at + to.size(), written.size())));
    if (!low || !high || *low >= *high)
      refuse(whole, " is not NAME=LOW..HIGH, NAME=LOW~HIGH, NAME=number, NAME=word or NAME=any");
    about.low = *low, about.high = *high;
  }
  return {about, clips};
}

struct Expect : Object {
  struct Form {
    t_symbol* selector;
    std::vector<Parameter> parameters;
  };
  Outlet passed;

  Expect(const Host& box, bool ignores_others, std::optional<t_symbol*> owner,
         const std::vector<t_symbol*>& words)
      : owner_{box.box, box.canvas, owner ? (*owner)->s_name : box.class_name},
        ignores_others_(ignores_others) {
    for (t_symbol* word : words) {
      const bool is_parameter = std::string_view(word->s_name).find('=') != std::string_view::npos;
      if (is_parameter && forms_.empty())
        refuse(text::quote(word->s_name), " belongs after a message's name");
      is_parameter ? forms_.back().parameters.push_back(parameter_of(word->s_name))
                   : forms_.push_back({word, {}});
    }
  }

  void receive(t_symbol* selector, Cursor in) const {
    const Form* form = find(selector);
    const std::string_view name = selector->s_name;
    const bool is_short_list = name == "bang" || name == "float";
    if (form == nullptr && is_short_list) form = find(gensym("list"));
    const bool is_tag = !is_short_list && name != "list" && name != "symbol";
    if (form == nullptr && is_tag && ignores_others_) return;
    std::vector<t_atom> items;
    if (!owner_.guard(selector->s_name, [&] { items = checked(form, in); })) return;
    outlet_anything(passed.handle, selector, static_cast<int>(items.size()), items.data());
  }

 private:
  const Form* find(const t_symbol* selector) const {
    const auto found = std::find_if(forms_.begin(), forms_.end(),
                                    [&](const Form& each) { return each.selector == selector; });
    return found == forms_.end() ? nullptr : &*found;
  }

  std::vector<t_atom> checked(const Form* form, Cursor in) const {
    if (form == nullptr) {
      std::vector<const char*> known;
      for (const Form& each : forms_) known.push_back(each.selector->s_name);
      refuse("no such message",
             known.empty() ? "" : sentence(" (try ", text::join(known, ", "), ")"));
    }
    std::vector<t_atom> items;
    std::string warning;
    for (const auto& [about, clips] : form->parameters) {
      for (std::size_t count = 0; count < about.fewest || (count < about.most && !in.done());
           ++count) {
        if (in.done()) about.reject(in);
        if (about.kind == "text") {
          items.push_back(*in.next++);
        } else if (about.kind == "word") {
          items.push_back(atom(Word{about}.read(in)));
        } else if (!clips) {
          items.push_back(atom(Ranged<double>{about}.read(in)));
        } else {
          if (in.next->a_type != A_FLOAT) about.reject(in);
          const double given = number("value").read(in);
          const double taken = std::clamp(given, about.low, about.high);
          if (taken != given)
            warning = sentence(text::spell(static_cast<t_float>(given)), " is out of range (",
                               about.allowed(), "), and is taken as ", taken);
          items.push_back(atom(taken));
        }
      }
    }
    in.expect_done();
    if (!warning.empty()) owner_.warn(form->selector->s_name, warning);
    return items;
  }

  Host owner_;
  bool ignores_others_;
  std::vector<Form> forms_;
};

Declaration declare() {
  Declare<Expect> object("expect", "check the messages that an abstraction is sent");
  object.takes(
      Argument{flag("-ignore"),
               "drop a message that begins with an unknown word, and give no error. The library's "
               "instruments do this"},
      Argument{optional(word("name")),
               "the name of the abstraction, which is shown in the error messages"},
      Argument{many(word("form"), 0, 256),
               "the messages to accept. Write a message's name and then a word for each value, as "
               "in 'tempo bpm=1..300'. That refuses a number out of range, while bpm=1~300 clips "
               "it, with a warning. You can also write bpm=number, bpm=word or bpm=any. Add "
               "? if the value may be left out, or * if there may be any number of them"});
  object.message_inlet("any message, to be checked against the forms in the arguments");
  object.outlet(&Expect::passed, "messages",
                "each message that fits one of the forms given in the arguments");
  object.any_message = [](Object& self, t_symbol* selector, Cursor in) {
    static_cast<Expect&>(self).receive(selector, in);
  };
  object.message(
      "symbol",
      "check a symbol like any other message. It is passed on if it fits a form, and is otherwise "
      "refused with one error",
      [](Expect& self, t_symbol* name) {
        const t_atom item = atom(name);
        self.receive(gensym("symbol"), {&item, &item + 1});
      },
      word("word"));
  return object;
}

}  // namespace

ORRERY_EXPORT void expect_setup() { install(declare); }

}  // namespace orrery::pd
