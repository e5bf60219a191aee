import("stdfaust.lib");
hz = nentry("hz", 440, 20, 8000, 1);
gate = button("gate");
level = en.adsr(0.005, 0.12, 0.4, 0.08, gate);
process = os.sawtooth(hz) : fi.svf.lp(800 * (1 + 3 * level) * (1.5 + os.osc(3)), 1.74) : *(0.02 * level);
