import("stdfaust.lib");
hz = nentry("hz", 440, 20, 8000, 1);
gate = button("gate");
// These bend the frequency, so that Faust can use its table for each sine.
bend = os.osc(hz * (2 + 4.4 * os.osc(7 * hz))) * en.adsr(0.001, 3, 0.3, 0.2, gate);
process = 0.02 * os.osc(hz * (1 + 5 * bend)) * en.adsr(0.002, 5, 0.5, 0.2, gate);
