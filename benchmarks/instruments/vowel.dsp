import("stdfaust.lib");
hz = nentry("hz", 440, 20, 8000, 1);
gate = button("gate");
cords = os.pulsetrain(hz, 0.2) + 0.1 * no.noise;
formant(centre) = cords : fi.svf.bp(centre, 6.5) : /(6.5);
process = 0.03 * (formant(700) + 0.5 * formant(1200) + 0.3 * formant(2600))
        * en.adsr(0.04, 0.1, 0.8, 0.2, gate);
