// Offers the words that could complete the one at the cursor, each with a one-line description.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/editor/line_map.h"
#include "orrery/editor/standard_sources.h"
#include "orrery/language/pattern/pitches.h"
#include "orrery/language/program/units.h"
#include "orrery/sound/note_words.h"

namespace orrery::editor::detail {

struct Offer {
  std::string word, meaning;
};

// Every name that a program could use: its own declarations, and all that the Pd object provides.
class Glossary {
 public:
  const Outline outline;

  // `recordings` holds the recording_key() of each sound file that has been found. The glossary
  // points into `source`, which must outlive it.
  Glossary(std::string_view source, fsmd::Dialect dialect, std::vector<std::string> recordings = {})
      : outline(source),
        lines_(lines_of(source)),
        dialect_(dialect),
        recordings_(std::move(recordings)) {}

  bool has_recording(std::string_view name) const {
    return std::count(recordings_.begin(), recordings_.end(), fsmd::detail::recording_key(name)) >
           0;
  }

  bool plays_recording(std::string_view tag) const {
    return outline.find(tag, {"instrument", "effect"}) == nullptr &&
           (has_recording(tag) || outline.find(tag, {"sample"}) != nullptr);
  }

  // Returns the instrument or effect that a tag plays, or null. It may be a standard one.
  const Declared* declaration_of(std::string_view tag) const {
    const Declared* sound = outline.find(tag, {"instrument", "effect"});
    if (sound != nullptr || plays_recording(tag) || dialect_ != fsmd::Dialect::live) return sound;
    return standard_outline().find(sound::detail::full_name(tag), {"instrument", "effect"});
  }

  std::vector<Offer> sounds() const {
    std::vector<Offer> all;
    for (const Declared& each : outline.declared) {
      if (is_sound(each)) all.push_back(own(each));
    }
    for (const std::string& key : recordings_) all.push_back({key, "a recording"});
    if (dialect_ != fsmd::Dialect::live) {
      all.push_back({"note", "a note for [marimba~] or [spline.synth~]"});
      for (const char* drum : {"kick", "snare", "hat", "bell"})
        all.push_back({drum, "a drum of [drums~]"});
      return all;
    }
    for (const Declared& each : standard_outline().declared) {
      if (is_sound(each))
        all.push_back({std::string(each.name), std::string(standard_meaning(each))});
    }
    for (const auto& [alias, full] : sound::detail::standard_aliases)
      all.push_back({std::string(alias), sentence("short for ", full)});
    all.push_back({"noteout", "sends a MIDI note"});
    all.push_back({"ctlout", "sends a MIDI control change: its value, and its number"});
    return all;
  }

  // Returns the named values that the sound `tag` takes. Each word ends with a colon,
  // as in "pan: ".
  std::vector<Offer> values_of(std::string_view tag) const {
    std::vector<Offer> all;
    const auto add_words = [&](const auto& words) {
      for (const fsmd::Word& word : words) {
        if (dialect_ == fsmd::Dialect::live ||
            is_among(word.spelling, {"velocity", "ms", "over", "reverse"}))
          all.push_back({sentence(word.spelling, ": "), std::string(word.meaning)});
      }
    };
    if (plays_recording(tag)) add_words(sound::detail::recording_words);
    const Declared* sound = declaration_of(tag);
    for (std::size_t i = 0; sound != nullptr && i < sound->parameters.size(); ++i) {
      const std::string_view name = name_of_parameter(sound->parameters[i]);
      const bool is_input = sound->keyword == "effect" && name == sound->parameters[i];
      if (name != "pitch" && !is_input)
        all.push_back({sentence(name, ": "), sentence(sound->parameters[i], ", in ", sound->name)});
    }
    if (sound != nullptr && sound->keyword == "effect") return all;
    add_words(sound::detail::note_words);
    for (const Outline* each : {&outline, &standard_outline()}) {
      for (const Declared& effect : each->declared) {
        if (effect.keyword == "effect" && !effect.parameters.empty() && effect.name != "master" &&
            dialect_ == fsmd::Dialect::live)
          all.push_back({sentence(effect.name, ": "), "how much is sent to that effect"});
      }
    }
    return all;
  }

  std::vector<Offer> names() const {
    std::vector<Offer> all;
    for (const Declared& each : outline.declared) {
      if (!is_among(each.keyword, {"voice", "on", "instrument", "effect"}))
        all.push_back(own(each));
      for (const std::string_view parameter : each.parameters)
        all.push_back({std::string(name_of_parameter(parameter)),
                       "a parameter of " + std::string(each.name)});
    }
    for (const fsmd::Word& word : fsmd::detail::words_of(dialect_))
      all.push_back(
          {std::string(word.spelling), std::string(word.usage).append("   ").append(word.meaning)});
    for (const fsmd::detail::PitchSet& scale : fsmd::detail::scales) {
      for (const std::string_view name : text::words(scale.names))
        all.push_back({std::string(name), std::string("a scale: ").append(scale.semitones)});
    }
    return all;
  }

 private:
  Offer own(const Declared& declared) const {
    return {std::string(declared.name),
            std::string(text::head(text::trim(lines_[declared.line - 1]), 80))};
  }

  std::vector<std::string_view> lines_;
  fsmd::Dialect dialect_;
  std::vector<std::string> recordings_;
};

// If a value typed after `words` would belong to an `emit` or a `play`, returns that statement's
// tag. If the statement has a pattern in place of a tag, returns the pattern's first word.
inline std::optional<std::string_view> tag_being_given_values(const std::vector<Lexeme>& words) {
  int depth = 0;
  for (std::size_t at = words.size(); at-- > 1 && depth >= 0;) {
    std::string_view word = words[at].text;
    if (is_among(words[at - 1].text, {"emit", "play"})) {
      if (at + 1 < words.size() && words.back().text != ",") return std::nullopt;
      word.remove_prefix(std::min(word.find_first_not_of("\"~ [<{"), word.size()));
      return word.substr(
          0, std::find_if_not(word.begin(), word.end(), fsmd::is_name_character) - word.begin());
    }
    if (is_among(word, {"end", "wait", "then", "do", "="})) break;
    depth += is_among(word, {")", "]"}) ? 1 : is_among(word, {"(", "["}) ? -1 : 0;
  }
  return std::nullopt;
}

struct Completion {
  std::string_view start;  // what has been typed of the word
  std::vector<Offer> offers{};
};

// `before` is the text up to the cursor. `is_asked` is true if the user asked for completion.
// Otherwise words are offered only after two letters or more that are not yet a whole word.
inline Completion complete(std::string_view before, const Glossary& glossary, bool is_asked) {
  constexpr std::size_t most_offers = 40;
  const std::size_t length =
      std::find_if_not(before.rbegin(), before.rend(), fsmd::is_name_character) - before.rbegin();
  Completion made{before.substr(before.size() - length)};
  // The typed word is replaced by "_", and the lexer then shows if it is in a comment or a pattern.
  const std::string probe = std::string(before.substr(0, before.size() - length)) + "_";
  std::vector<Lexeme> words = lexemes_of(probe);
  if ((length < 2 && !is_asked) || words.empty() || &words.back().text.back() != &probe.back())
    return made;
  const bool is_in_pattern = words.back().text[0] == '"';
  words.pop_back();
  const std::string_view previous = words.empty() ? "" : words.back().text;
  if (is_declaring(previous)) return made;

  const bool is_tag = is_in_pattern || previous == "emit" || previous == "play";
  std::vector<Offer> all = is_tag ? glossary.sounds() : glossary.names();
  if (const auto tag = tag_being_given_values(words); tag && !is_tag) {
    const std::vector<Offer> values = glossary.values_of(*tag);
    all.insert(all.begin(), values.begin(), values.end());
  }
  for (Offer& offer : all) {
    if (offer.word == made.start && !is_asked) return {made.start};
    const auto is_same = [&](const Offer& other) { return other.word == offer.word; };
    if (text::starts_with(offer.word, made.start) && made.offers.size() < most_offers &&
        std::none_of(made.offers.begin(), made.offers.end(), is_same))
      made.offers.push_back(std::move(offer));
  }
  return made;
}

}  // namespace orrery::editor::detail
