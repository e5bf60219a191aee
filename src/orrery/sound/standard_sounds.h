// The sounds that need no declaration, written in the language itself. To change one, copy it
// into a program.
#pragma once

#include <string_view>
#include <utility>

namespace orrery::sound::detail {

// Short names for the sounds. Most come from the live-coding language TidalCycles.
inline constexpr std::pair<std::string_view, std::string_view> standard_aliases[] = {
    {"bd", "kick"}, {"sd", "snare"},   {"cp", "clap"},
    {"hh", "hat"},  {"oh", "openhat"}, {"note", "keys"}};

// Returns the name that `name` is short for, or else `name` itself.
inline std::string_view full_name(std::string_view name) {
  for (const auto& [alias, full] : standard_aliases) {
    if (name == alias) return full;
  }
  return name;
}

// The manual and the editor describe each sound by the first sentence of its comment.
inline constexpr std::string_view standard_sounds = R"(

# The TR-808's bass drum, a sine that starts sharp and sags to its pitch.
instrument kick(decay = 550, punch = 0.5, tune = 0)
  let sweep = 1 + punch * (5 * decay(90) + 8 * decay(14))
  let body = sine(51 * 2 ** (tune / 12) * sweep) * decay(decay)
  out 0.68 * tanh(1.6 * body)
end

# Two drumhead modes, and noise for the wires underneath.
instrument snare(decay = 300, snap = 0.6, tune = 0)
  let hz = 182 * 2 ** (tune / 12) * (1 + 0.6 * decay(30))
  let head = sine(hz) * decay(0.7 * decay) + 0.5 * sine(1.81 * hz) * decay(0.4 * decay)
  let wires = lowpass(highpass(noise(), 1100, 0.2), 8500) * decay(decay)
  out 0.48 * (1.3 - snap) * head + 0.95 * snap * wires
end

# Three quick bursts of noise, as of several hands, and a fourth that rings.
instrument clap(decay = 380, tone = 1200)
  let hands = age < 30 ? exp(-(age % 10) / 3) : exp((30 - age) / 6)
  let ring = age < 30 ? 0 : 0.5 * decay(decay)
  let air = highpass(bandpass(noise(), tone, 0.45), 500)
  out 1.9 * air * (hands + ring)
end

# The TR-808's metal is six square waves at pitches that do not fit together.
function metal(tune)
  let sum = 0
  for i = 0 to 5 do
    sum += pulse([205.3 304.4 369.6 522.7 540 800][i] * 2 ** (tune / 12))
  end
  return sum
end

# That metal and some noise, with only the treble left.
function hi_hat(decay, tone, tune)
  let hiss = bandpass(metal(tune) + 0.6 * noise(), 1.25 * tone, 0.4)
  return highpass(hiss, tone, 0.25) * decay(decay)
end

# The TR-808's closed hi-hat. The two hats are in one cut group, so each silences the other.
instrument hat(decay = 110, tone = 7200, tune = 0, cut = 808)
  out 0.36 * hi_hat(decay, tone, tune)
end

# The TR-808's open hi-hat.
instrument openhat(decay = 800, tone = 7200, tune = 0, cut = 808)
  out 0.26 * hi_hat(decay, tone, tune)
end

# The TR-808's cymbal, which is its metal in two bands. The higher one dies first.
instrument cymbal(decay = 2800, tone = 6500, tune = 0)
  let crash = metal(tune) + 1.2 * noise()
  let wash = highpass(bandpass(crash, 0.55 * tone, 0.5), 0.4 * tone) * decay(decay)
  let sizzle = highpass(crash, tone, 0.2) * decay(0.55 * decay)
  out 0.085 * wash + 0.1 * sizzle
end

# The TR-808's cowbell, which is two square waves.
instrument bell(decay = 550, tune = 0)
  let shift = 2 ** (tune / 12)
  let clank = bandpass(pulse(540 * shift) + pulse(800 * shift), 950 * shift, 0.45)
  out 0.14 * clank * (decay(decay) + 1.5 * decay(70))
end

# A tom is a sine that sags, with the tap of the stick.
instrument tom(decay = 550, tune = 0)
  let hz = 110 * 2 ** (tune / 12) * (1 + 0.45 * decay(260))
  let head = sine(hz) * decay(decay) + 0.25 * sine(1.59 * hz) * decay(0.3 * decay)
  out 0.36 * head + 0.2 * lowpass(noise(), 3000) * decay(40)
end

# A rimshot is two short resonances of the shell, clipped.
instrument rim(decay = 70, tune = 0)
  let shift = 2 ** (tune / 12)
  let knock = sine(455 * shift) * decay(decay) + sine(1667 * shift) * decay(0.6 * decay)
  out 0.34 * highpass(tanh(2 * knock), 300)
end

# A saw through a resonant filter that closes, as in the TB-303, over a sine for weight.
instrument bass(pitch, cutoff = 500, resonance = 0.5, decay = 450)
  let hz = mtof(pitch)
  let growl = lowpass(saw(hz), cutoff * (1 + 3 * decay(decay)), resonance)
  out 0.3 * (tanh(1.3 * growl) + 0.45 * sine(hz)) * adsr(3, 250, 0.75, 60)
end

# Karplus and Strong's string: a pluck goes round a delay of one period, and is dulled on each lap.
# The lap is shortened by the sample of `back` and the sample of the dulling.
instrument pluck(pitch, decay = 2200, tone = 0.5, release = 700)
  reg back, older, oldest
  let hz = mtof(pitch)
  let period = 1000 / hz
  let pick = age < period ? saw(hz) + 0.3 * noise() : 0
  let dull = min(0.25 * (1.05 - tone), 120 / hz) * min(1, 440 / hz)
  let lap = 10 ** (-3 * period / decay) * (older + dull * (back - 2 * older + oldest))
  let string = lowpass(pick, hz + 600 + 9000 * tone * tone) + lap
  oldest = older
  older = back
  back = delay(string, period - 2000 / samplerate, 62)
  out 0.27 * highpass(string, 0.4 * hz) * adsr(0, 0, 1, release)
end

# An electric piano, as in the DX7: one sine bends the phase of another, less as the note dies.
# A harder key is brighter. The quick high bend is the tine being struck.
instrument keys(pitch, bright = 0.5, decay = 4500, release = 350, velocity = 100)
  let hz = mtof(pitch)
  let force = bright * velocity / 100 * min(1, 900 / hz)
  let tine = sine(14 * hz) * decay(160) * clip(1.5 - hz / 700, 0, 1)
  let bend = force * (0.55 * sine(hz) * decay(0.8 * decay) + 0.07 * tine)
  out 0.23 * sine(hz, bend) * decay(decay) * adsr(2, 0, 1, release)
end

# Three saws a little out of tune, as in a string machine, spread between the speakers.
instrument pad(pitch, cutoff = 1500, attack = 350, release = 1100)
  reg drift = uniform(0.003, 0.006)
  let hz = mtof(pitch)
  let middle = saw(hz)
  let level = 0.075 * adsr(attack, 0, 1, release)
  let left = lowpass(saw(hz * (1 - drift)) + 0.7 * middle, cutoff, 0.15)
  let right = lowpass(saw(hz * (1 + 0.8 * drift)) + 0.7 * middle, cutoff, 0.15)
  out level * left, level * right
end

# A saw and a pulse through a filter, with a vibrato that sets in on long notes.
instrument lead(pitch, cutoff = 2400, resonance = 0.35, vibrato = 0.15)
  let hz = mtof(pitch + vibrato * sine(5.5) * clip(age / 300 - 0.6, 0, 1))
  let level = adsr(6, 300, 0.7, 140)
  let reed = saw(hz) + 0.6 * (pulse(1.004 * hz, 0.35) + 0.3)
  out 0.135 * lowpass(reed, cutoff * (0.4 + level), resonance) * level
end

# A tuned bar rings at 1, 4 and 10 times its pitch. High bars and high modes die sooner.
instrument marimba(pitch, decay = 1100, hardness = 0.5)
  let hz = mtof(pitch)
  let ring = decay * 2 ** ((60 - pitch) / 24)
  let second = sine(3.98 * hz) * decay(0.25 * ring) * (hz < 4500)
  let third = sine(9.9 * hz) * decay(0.07 * ring) * (hz < 1800)
  out 0.27 * (sine(hz) * decay(ring) + hardness * (0.7 * second + 0.4 * third)) * min(age, 1)
end

# Schroeder's all-pass smears a click into a burst, and leaves the tone as it is.
function smear(x, time)
  reg held
  let inner = x + 0.62 * held
  let smeared = held - 0.62 * inner
  held = delay(inner, time)
  return smeared
end

# One path of the room: it loses what the decay time asks, and some treble.
function wall(x, time, decay, tone)
  return smooth(delay(x, time), 159 / tone) * 10 ** (-3 * time / decay) / sqrt(8)
end

# A reverb, by Jot's feedback delay network. Eight paths feed one another through a Hadamard matrix.
effect room(left, right, decay = 1900, tone = 6500)
  reg a, b, c, d, e, f, g, h
  let l = smear(smear(smear(delay(highpass(left, 140), 11), 4.7), 7.9), 12.7)
  let r = smear(smear(smear(delay(highpass(right, 140), 14), 3.6), 8.9), 13.9)
  let p = a + b + c + d   let q = a - b + c - d   let s = a + b - c - d   let t = a - b - c + d
  let u = e + f + g + h   let v = e - f + g - h   let w = e + f - g - h   let x = e - f - g + h
  let time = max(decay, 50)
  a = wall(p + u + l, 31.3, time, tone)   b = wall(q + v + r, 37.9, time, tone)
  c = wall(s + w - l, 43.7, time, tone)   d = wall(t + x + r, 51.1, time, tone)
  e = wall(p - u + l, 59.3, time, tone)   f = wall(q - v - r, 67.9, time, tone)
  g = wall(s - w + l, 77.3, time, tone)   h = wall(t - x + r, 89.9, time, tone)
  out 0.7 * (a - c + f + h), 0.7 * (b + d - e + g)
end

# Repeats that bounce from side to side and grow duller, with their time in ticks.
effect echo(left, right, time = 3, feedback = 0.45, tone = 3500)
  reg wait_ms = ms(time)
  reg second
  wait_ms += (ms(time) - wait_ms) * 12 / samplerate
  let lap = wait_ms - 500 / samplerate
  let again = tanh(clip(feedback, 0, 1.1) * second)
  let first = lowpass(delay(0.7 * (left + right) + again, lap), tone)
  second = highpass(delay(clip(feedback, 0, 1.1) * first, lap), 60)
  out 0.92 * first + 0.38 * second, 0.38 * first + 0.92 * second
end
)";

}  // namespace orrery::sound::detail
