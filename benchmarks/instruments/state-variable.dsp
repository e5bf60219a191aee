import("stdfaust.lib");
hz = nentry("hz", 440, 20, 8000, 1);
gate = button("gate");
level = en.adsr(0.005, 20, 0.5, 0.2, gate);
f = 0.05 + 0.2 * level;
step(low, band, x) = next, band + f * (x - next - 0.5 * band) with { next = low + f * band; };
process = os.sawtooth(hz) : step ~ (_, _) : *(0.02 * level), !;
