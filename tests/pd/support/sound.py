"""Measures what a listener would hear."""
import wave

import numpy as np

RATE = 44100


def decibels(ratio):
    return 20 * np.log10(np.maximum(ratio, 1e-15))


def rms(samples):
    return float(np.sqrt(np.mean(np.square(samples))))


def between(samples, start, end, rate=RATE):
    return samples[..., round(start * rate):round(end * rate)]


def levels(samples, seconds, rate=RATE):
    """The RMS of each stretch of that length."""
    size = round(seconds * rate)
    return np.sqrt(np.mean(samples[:len(samples) // size * size].reshape(-1, size)**2, axis=1))


def spectrum(samples, rate=RATE, padding=1):
    """Frequencies and amplitudes, through a window that leaks less than -120 dB."""
    window = np.kaiser(len(samples), 16)
    size = len(samples) * padding
    return np.fft.rfftfreq(size,
                           1 / rate), 2 * abs(np.fft.rfft(samples * window, size)) / sum(window)


def strongest(samples, rate=RATE, low=20, high=20000):
    hertz, amplitudes = spectrum(samples, rate, 8)
    peak = np.argmax(amplitudes * ((hertz >= low) & (hertz <= high)))
    left, middle, right = np.log(amplitudes[peak - 1:peak + 2])
    return hertz[peak] + hertz[1] * (left - right) / (2 * (left - 2 * middle + right))


def midi(hertz):
    return 69 + 12 * np.log2(hertz / 440)


def click_level(samples, above=16000, rate=RATE):
    """The peak of what lies above the sound's own partials, in dB. A step of 0.01 gives -57."""
    taps = np.arange(-127, 128)
    highpass = (taps == 0) - 2 * above / rate * np.sinc(2 * above / rate * taps)
    return decibels(np.max(abs(np.convolve(samples, highpass * np.kaiser(len(taps), 14), "valid"))))


def assert_well_played(stereo, longest_rest=2.0, click_limit=-66):
    """Neither silent for long, nor clipped, nor (unless the sound is noise by design) clicking."""
    for channel in stereo:
        assert 0.03 < np.max(abs(channel)) < 0.9
        assert decibels(np.min(levels(channel, longest_rest))) > -60
        if click_limit is not None:
            assert click_level(channel) < click_limit


def below(hertz, samples, rate=RATE):
    """Through a steep low-pass filter."""
    taps = np.arange(-127, 128)
    lowpass = 2 * hertz / rate * np.sinc(2 * hertz / rate * taps) * np.kaiser(len(taps), 14)
    return np.convolve(samples, lowpass, "valid")


def integrated_phase(hertz, rate=RATE):
    """In radians, from 0."""
    return 2 * np.pi * (np.cumsum(hertz) - hertz) / rate


def largest_step(samples):
    """How far the signal jumps in one sample. A corner, as at a new pitch, does not count."""
    slopes = np.diff(samples)
    return np.max(abs(slopes[1:-1] - np.median([slopes[:-2], slopes[1:-1], slopes[2:]], axis=0)))


def write_wav(path, rate, *channels):
    with wave.open(str(path), "wb") as file:
        file.setparams((len(channels), 2, rate, 0, "NONE", ""))
        file.writeframes((np.stack(channels, 1) * 32767).astype("<i2").tobytes())
