// Lists the words of the language, each with its usage and a short meaning. Spelling suggestions,
// the editor's help and the manual all use this list.
#pragma once

#include <string_view>
#include <vector>

#include "orrery/language/program/tags.h"

namespace orrery::fsmd {

struct Word {
  enum class Kind { declaration, statement, value, function };
  std::string_view spelling;
  Kind kind;
  std::string_view usage;
  std::string_view meaning;
};

// clang-format off
inline constexpr Word vocabulary[] = {
  {"param", Word::Kind::declaration, "param NAME = 3 from 1 to 8", "a number that the patch changes with set; the range is optional"},
  {"reg", Word::Kind::declaration, "reg NAME = VALUE", "a register: a number that keeps its value when you edit the program"},
  {"table", Word::Kind::declaration, "table NAME = [c2 eb2 0]", "a list of numbers. Write NAME[64] for 64 zeros, or NAME alone for a Pd array"},
  {"voice", Word::Kind::declaration, "voice NAME ... end", "a part that plays beside the other voices, and starts again when it ends"},
  {"pattern", Word::Kind::declaration, "pattern NAME = \"kick ~ snare [hat hat]\"", "a name for a pattern"},
  {"on", Word::Kind::declaration, "on NAME(a, b) ... end", "runs at once when the box gets that message, or notein, ctlin or bendin"},
  {"function", Word::Kind::declaration, "function NAME(a, b) ... end", "a function of your own, which may call itself and may wait"},
  {"state", Word::Kind::declaration, "state NAME ...", "one state of a state machine, which takes one tick"},
  {"wait", Word::Kind::statement, "wait TICKS", "lets so many ticks pass. Fractions of a tick add up"},
  {"play", Word::Kind::statement, "play TAG \"c4 e4 g4\", over: 16, reverse: 0", "plays one cycle of the first pattern, with a note for each of its events"},
  {"seed", Word::Kind::statement, "seed 7", "starts this voice's random numbers again, from this seed"},
  {"emit", Word::Kind::statement, "emit TAG a, b", "sends a message from the info outlet. Write TAG() to send no values"},
  {"print", Word::Kind::statement, "print a, b", "shows values in Pd's console"},
  {"let", Word::Kind::statement, "let NAME = VALUE", "a name for a value, until the end of its block"},
  {"if", Word::Kind::statement, "if TEST then ... elseif ... else ... end", "runs the first branch whose test is true"},
  {"while", Word::Kind::statement, "while TEST do ... end", "repeats for as long as the test is true"},
  {"for", Word::Kind::statement, "for i = 0 to 15 by 2 do ... end", "counts, with both ends included"},
  {"repeat", Word::Kind::statement, "repeat 4 do ... end", "repeats so many times"},
  {"break", Word::Kind::statement, "break", "leaves the loop"},
  {"return", Word::Kind::statement, "return VALUE", "leaves the function"},
  {"halt", Word::Kind::statement, "halt", "stops the voice, or the machine"},
  {"together", Word::Kind::statement, "together ... end", "makes these assignments at once, so that they all read the old values"},
  {"when", Word::Kind::statement, "when TEST goto NAME", "in a state, goes on to that state if the test is true"},
  {"goto", Word::Kind::statement, "goto NAME", "in a state, always goes on to that state"},
  {"now", Word::Kind::value, "now", "the ticks since reset, or the step that the clock has sent"},
  {"span", Word::Kind::value, "span", "in a play, the event's length in milliseconds"},
  {"samplerate", Word::Kind::value, "samplerate", "samples a second"},
  {"pi", Word::Kind::value, "pi", "3.14159..."},
  {"true", Word::Kind::value, "true", "1. Any number but 0 counts as true"},
  {"false", Word::Kind::value, "false", "0"},
  {"random", Word::Kind::function, "random(n), random(low, high), random()", "a random whole number below n or high. With no values, a fraction below 1"},
  {"choose", Word::Kind::function, "choose(a, b, ...)", "one of these, or of a table, by chance"},
  {"chance", Word::Kind::function, "chance(p)", "1 with this probability, or else 0"},
  {"uniform", Word::Kind::function, "uniform(low, high)", "any number between them, by chance"},
  {"every", Word::Kind::function, "every(n)", "1 in the last of every n bars, or else 0"},
  {"lfo", Word::Kind::function, "lfo(ticks, low, high)", "a slow sine wave that takes so many ticks, and starts at low"},
  {"ms", Word::Kind::function, "ms(ticks)", "so many ticks, in milliseconds"},
  {"mix", Word::Kind::function, "mix(a, b, share)", "a crossfade, which gives a when the share is 0 and b when it is 1"},
  {"read", Word::Kind::function, "read(table, position)", "reads the table between its entries, along a smooth curve"},
  {"eca", Word::Kind::function, "eca(table, rule)", "makes the table the next generation of an elementary automaton"},
  {"euclid", Word::Kind::function, "euclid(steps, hits, i)", "1 if step i of that even rhythm is a hit"},
  {"degree", Word::Kind::function, "degree(scale, n)", "note n of the scale. Beyond its end, the scale goes on an octave higher"},
  {"size", Word::Kind::function, "size(table)", "how many entries the table has"},
  {"wrap", Word::Kind::function, "wrap(x, low, high)", "wraps x round, so that it is at least low and less than high"},
  {"clip", Word::Kind::function, "clip(x, low, high)", "limits x to the range from low to high"},
  {"min", Word::Kind::function, "min(a, b)", "the smaller"},
  {"max", Word::Kind::function, "max(a, b)", "the greater"},
  {"abs", Word::Kind::function, "abs(x)", "the value without its sign"},
  {"sign", Word::Kind::function, "sign(x)", "-1, 0 or 1"},
  {"floor", Word::Kind::function, "floor(x)", "rounded down"},
  {"ceil", Word::Kind::function, "ceil(x)", "rounded up"},
  {"round", Word::Kind::function, "round(x)", "to the nearest whole number; halves go up"},
  {"int", Word::Kind::function, "int(x)", "rounded towards 0"},
  {"mtof", Word::Kind::function, "mtof(pitch)", "the frequency of a MIDI pitch, in Hz"},
  {"ftom", Word::Kind::function, "ftom(hertz)", "the MIDI pitch of a frequency"},
  {"sqrt", Word::Kind::function, "sqrt(x)", "the square root"},
  {"pow", Word::Kind::function, "pow(a, b)", "the power a ** b"},
  {"exp", Word::Kind::function, "exp(x)", "the number e to the power x"},
  {"log", Word::Kind::function, "log(x)", "the natural logarithm"},
  {"log2", Word::Kind::function, "log2(x)", "the logarithm to base 2"},
  {"sin", Word::Kind::function, "sin(x)", "the sine of an angle in radians"},
  {"cos", Word::Kind::function, "cos(x)", "the cosine of an angle in radians"},
  {"tan", Word::Kind::function, "tan(x)", "the tangent of an angle in radians"},
  {"atan", Word::Kind::function, "atan(x)", "the angle whose tangent is x, in radians"},
  {"atan2", Word::Kind::function, "atan2(y, x)", "the angle of that point, in radians"},
  {"tanh", Word::Kind::function, "tanh(x)", "a soft clip, from -1 to 1"}};

namespace detail {

// Only live~ has these.
inline constexpr Word sound_vocabulary[] = {
  {"instrument", Word::Kind::declaration, "instrument NAME(pitch, bright = 1) ... end", "a sound of your own. Each note with this name plays it"},
  {"effect", Word::Kind::declaration, "effect NAME(x, time = 3) ... end", "an effect of your own, which all the notes can send their sound to"},
  {"sample", Word::Kind::declaration, "sample NAME \"file.wav\"", "makes a sound file an instrument, and a table"},
  {"samples", Word::Kind::declaration, "samples \"folder\"", "makes an instrument of each file and each folder in this folder"},
  {"out", Word::Kind::statement, "out X, or out LEFT, RIGHT", "adds to the sound of this note or effect"},
  {"gate", Word::Kind::value, "gate", "1 while the note is held, and then 0"},
  {"age", Word::Kind::value, "age", "milliseconds since the note began"},
  {"sine", Word::Kind::function, "sine(hz), sine(hz, phase)", "a sine wave; the phase is in cycles"},
  {"saw", Word::Kind::function, "saw(hz)", "a rising sawtooth wave, without aliasing"},
  {"pulse", Word::Kind::function, "pulse(hz, width)", "a pulse wave, which is square if the width is 0.5"},
  {"triangle", Word::Kind::function, "triangle(hz)", "a triangle wave"},
  {"phasor", Word::Kind::function, "phasor(hz)", "a plain ramp from 0 to 1"},
  {"noise", Word::Kind::function, "noise()", "white noise"},
  {"lowpass", Word::Kind::function, "lowpass(x, hz, resonance)", "keeps what is below hz; resonance is from 0 to 1"},
  {"highpass", Word::Kind::function, "highpass(x, hz, resonance)", "keeps what is above hz"},
  {"bandpass", Word::Kind::function, "bandpass(x, hz, resonance)", "keeps what is near hz"},
  {"adsr", Word::Kind::function, "adsr(attack, decay, sustain, release)", "an envelope that follows the gate; times are in ms"},
  {"decay", Word::Kind::function, "decay(ms)", "falls from 1, by 60 dB in that time"},
  {"delay", Word::Kind::function, "delay(x, ms), delay(x, ms, longest)", "the signal x as it was that long ago"},
  {"smooth", Word::Kind::function, "smooth(x, ms)", "follows x slowly, going 63% of the way in that time"},
  {"zcr", Word::Kind::function, "zcr(x, ms)", "the frequency of x in Hz, by its zero crossings in that time"}};

// clang-format on

inline std::vector<Word> words_of(Dialect dialect) {
  std::vector<Word> words(std::begin(vocabulary), std::end(vocabulary));
  if (dialect == Dialect::live)
    words.insert(words.end(), std::begin(sound_vocabulary), std::end(sound_vocabulary));
  return words;
}

}  // namespace detail

}  // namespace orrery::fsmd
