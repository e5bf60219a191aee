import("stdfaust.lib");
hz = nentry("hz", 440, 20, 8000, 1);
gate = button("gate");
process = 0.01 * sum(n, 8, os.osc((n + 1) * hz) / (n + 1)) * en.adsr(0.005, 0.1, 0.8, 0.05, gate);
