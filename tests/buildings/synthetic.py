"""Made-up wind-tunnel tests whose spectra are known exactly, for the tests and the benchmark."""

import numpy as np

BUILDING = {
    "height_m": 200,
    "width_m": 40,
    "depth_m": 40,
    "frequency_hz": 0.2,
    "torsion_frequency_hz": 0.35,
    "damping": 0.02,
    "density_kg_m3": 250,
    "radius_of_gyration_m": 18,
}
WIND = {"speed_m_s": 51.3, "exponent": 1 / 3}
MODEL = {"length_scale": 400, "model_speed_m_s": 10}
DIRECTIONS = ("along", "across", "torsion")
REFERENCES_N_M = 0.5 * 1.25 * 10**2 * np.array([0.1 * 0.5**2, 0.1 * 0.5**2, 0.1 * 0.1 * 0.5])
RMS = np.array([0.109, 0.133, 0.044])


def spectra(reduced):
    """f S / variance of buffeting, of vortex shedding at f b / U = 0.1, and of a broad hump. Each has unit area."""
    logs = np.log(reduced)

    def hump(centre, width):
        return np.exp(-0.5 * ((logs - np.log(centre)) / width) ** 2) / (width * np.sqrt(2 * np.pi))

    return np.array([hump(0.02, 1.0), 0.6 * hump(0.1, 0.25) + 0.4 * hump(0.05, 0.9), hump(0.1, 0.6)])


def means(angle_deg):
    turn = np.radians(angle_deg)
    return np.array([0.4875 * np.cos(turn), -0.4875 * np.sin(turn), 0.02 * np.sin(4 * turn)])


def history(samples, rate_hz=250, angle_deg=0, seed=0, correlation=0.0):
    """Three rows of Gaussian noise with those spectra, in N m on the model. `correlation` is a coherence."""
    reduced = np.fft.rfftfreq(samples, 1 / rate_hz)[1:] * 0.1 / 10
    noise = np.fft.rfft(np.random.default_rng([seed, int(angle_deg)]).standard_normal((3, samples)))[:, 1:]
    noise[2] = correlation * noise[1] + np.sqrt(1 - correlation**2) * noise[2]
    shaped = noise * np.sqrt(spectra(reduced) / reduced * reduced[0] * samples / 2)
    standard = np.fft.irfft(np.pad(shaped, ((0, 0), (1, 0))), samples)
    return (means(angle_deg)[:, None] + RMS[:, None] * standard) * REFERENCES_N_M[:, None]


def as_csv(moments, rate_hz=250, header="time (s),along (N m),across (N m),torsion (N m)", prefix=""):
    columns = np.vstack([np.arange(moments.shape[1]) / rate_hz, moments])
    body = (prefix + "%.4f,%.6f,%.6f,%.6f\n") * moments.shape[1] % tuple(columns.T.ravel().tolist())
    return (f"{header}\n" if header else "").encode() + body.encode()


def many_angles_csv(angles_deg, samples, rate_hz=250):
    parts = (as_csv(history(samples, rate_hz, angle), rate_hz, "", f"{angle},") for angle in angles_deg)
    return b"".join([b"angle (deg),time (s),along (N m),across (N m),torsion (N m)\n", *parts])


def tabulated(angle_deg=0, lowest=0.02, highest=2.0):
    """The same test as tables."""
    reduced = np.geomspace(lowest, highest, 200)
    return {
        name: {
            "mean_coefficient": float(mean),
            "rms_coefficient": float(rms),
            "spectrum": [{"reduced_frequency": n, "value": v} for n, v in zip(reduced, values, strict=True)],
        }
        for name, mean, rms, values in zip(DIRECTIONS, means(angle_deg), RMS, spectra(reduced), strict=True)
    }
