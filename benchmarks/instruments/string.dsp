import("stdfaust.lib");
hz = nentry("hz", 440, 20, 8000, 1);
gate = button("gate");
lap = de.fdelay3(4096, ma.SR / hz) : si.smooth(0.47) : *(0.98);
process = 0.02 * no.noise : + ~ lap : *(0.1 * en.adsr(0.005, 0.1, 0.8, 0.2, gate));
