// Parses `instrument`, `effect`, `sample` and `samples`. It also checks that no voice calls a
// function that only a sound can call.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "orrery/language/syntax/sound_syntax.h"

namespace orrery::fsmd::detail {

class SoundParser {
 public:
  std::vector<SoundDeclaration> sounds;

  SoundParser(StatementParser& statements, Names& names, RecordingFinder find_recordings)
      : in_(statements.in),
        statements_(statements),
        expressions_(statements.expressions),
        names_(names),
        find_recordings_(std::move(find_recordings)) {}

  // Notes which instruments take a pitch, as a voice may play one above its declaration.
  void announce() {
    for (std::size_t at = 0; at + 1 < in_.tokens().size(); ++at) {
      if (in_.peek(at).is("instrument") && in_.peek(at + 1).kind == Token::Kind::name)
        statements_.sendings.own_sounds[in_.peek(at + 1).text] = in_.peek(at + 3).is("pitch");
      if (in_.peek(at).is("effect") && in_.peek(at + 2).is("("))
        statements_.sendings.own_sounds[in_.peek(at + 1).text] = false;
    }
  }

  void sound() {
    const Token& keyword = in_.take();
    const Token& name = new_name();
    SoundDeclaration made{std::string(name.text), keyword.is("effect"), name.line, name.column};
    made.is_effect ? require_room(name, effects_++, max_effects, "effects")
                   : require_room(name, sounds.size() - effects_, max_sounds, "instruments");
    const std::size_t first_call = expressions_.calls.size();
    expressions_.scope.code = Scope::Code::sound;
    if (in_.accept("(")) parameters(made);
    in_.accept("do");
    made.body = statements_.block();
    in_.expect_end(keyword);
    expressions_.scope.locals.clear();
    expressions_.scope.code = Scope::Code::plain;
    note_caller(first_call, a_sound);
    sounds.push_back(std::move(made));
  }

  void recording() {
    const Token& keyword = in_.take();
    require_room(keyword, recordings_++, max_sounds, "lines of 'sample' or 'samples'");
    if (keyword.is("sample") && in_.peek().kind == Token::Kind::pattern)
      keyword.refuse_here("'sample' needs a name first, as in sample amen \"amen.wav\"");
    const std::string name(keyword.is("sample") ? new_name().text : "");
    const Token& path = in_.take();
    if (path.kind != Token::Kind::pattern)
      path.refuse_here("expected the name of a ", name.empty() ? "folder" : "file",
                       " in double quotes, found ", path.shown());
    const RecordingSource source{name, std::string(path.text.substr(1, path.text.size() - 2))};
    if (!source.is_folder()) names_.recordings.push_back(recording_key(name));
    try {
      if (!find_recordings_) return;
      for (std::string& key : find_recordings_(source)) names_.recordings.push_back(std::move(key));
    } catch (const Error& error) {
      path.refuse_here(error.what());
    }
  }

  // Calls `parse` to parse a function's body, and notes whether the function is for sounds.
  template <class Parse>
  void function(int index, Parse&& parse) {
    const std::size_t first_call = expressions_.calls.size();
    expressions_.uses_sound = false;
    if (statements_.dialect == Dialect::live)
      expressions_.scope.code = Scope::Code::function_of_live;
    parse();
    expressions_.scope.code = Scope::Code::plain;
    names_.functions[index].is_for_sound = expressions_.uses_sound;
    note_caller(first_call, index);
  }

  // Refuses a call to a function for sounds from outside any sound or function. A function is for
  // sounds if it has a `reg` or a unit generator such as sine(), or if it calls such a function.
  void check_calls() {
    const std::vector<Token>& calls = expressions_.calls;
    std::vector<Routine>& functions = names_.functions;
    const auto is_for_sound = [](const Routine& function) { return function.is_for_sound; };
    if (std::none_of(functions.begin(), functions.end(), is_for_sound)) return;
    callers_.resize(calls.size(), plain_code);
    std::vector<int> callees;
    callees.reserve(calls.size());
    for (const Token& call : calls)
      callees.push_back(find_routine(functions, call.text).value_or(0));
    for (bool has_spread = true; std::exchange(has_spread, false);) {
      for (std::size_t i = 0; i < calls.size(); ++i) {
        if (callers_[i] == a_sound || !functions[callees[i]].is_for_sound) continue;
        if (callers_[i] == plain_code)
          calls[i].refuse_here(calls[i].shown(), " has a unit of sound or a 'reg' in it, so only ",
                               "an instrument or an effect can call it");
        has_spread = !std::exchange(functions[callers_[i]].is_for_sound, true) || has_spread;
      }
    }
  }

 private:
  static constexpr int plain_code = -1, a_sound = -2;  // callers that are not functions

  void note_caller(std::size_t first_call, int caller) {
    callers_.resize(first_call, plain_code);
    callers_.resize(expressions_.calls.size(), caller);
  }

  const Token& new_name() {
    const Token& name = statements_.sendings.tag("a sound");
    if (is_among(name.text, {"noteout", "ctlout"}))
      name.refuse_here(name.shown(), " already sends MIDI");
    if (index_of(declared_, name.text)) name.refuse_here("there is already a sound ", name.shown());
    declared_.emplace_back(name.text);
    return name;
  }

  // Parses a sound's parameters, up to the closing parenthesis. A default may use the
  // parameters before it.
  void parameters(SoundDeclaration& sound) {
    while (!in_.accept(")")) {
      if (!sound.parameters.empty()) expressions_.expect_comma();
      const Token& name = in_.expect_name("a parameter");
      require_room(name, sound.parameters.size(), max_values, "parameters");
      if (expressions_.scope.is_local(name.text))
        name.refuse_here(name.shown(), " is already declared");
      if (is_among(name.text, {"over", "reverse"}))
        name.refuse_here(name.shown(), " belongs to 'play', so a note could never be given it");
      Expression otherwise = in_.accept("=") ? expressions_.parse() : Expression{};
      sound.parameters.push_back(
          {statements_.declare_local(name, std::string(name.text)), std::move(otherwise)});
    }
  }

  TokenReader& in_;
  StatementParser& statements_;
  ExpressionParser& expressions_;
  Names& names_;
  RecordingFinder find_recordings_;
  std::vector<std::string> declared_;
  std::vector<int> callers_;  // by call: the calling function's index, `plain_code` or `a_sound`
  std::size_t effects_ = 0, recordings_ = 0;
};

}  // namespace orrery::fsmd::detail
