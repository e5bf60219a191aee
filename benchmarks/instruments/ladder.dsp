import("stdfaust.lib");
hz = nentry("hz", 440, 20, 8000, 1);
gate = button("gate");
level = en.adsr(0.005, 3, 0.5, 0.08, gate);
pole = si.smooth(0.95 - 0.2 * level);
process = os.sawtooth(hz) : (+ : ma.tanh : pole : pole : pole : pole) ~ *(-3) : *(0.05 * level);
