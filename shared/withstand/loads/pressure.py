"""Velocity pressure to ASCE 7-98, and the pressures of Thailand's Building Control Act B.E. 2522."""

PA_PER_KGF_M2 = 9.80665
LOWEST_M = 4.57
EXPOSURES = {"A": (457.0, 5.0), "B": (366.0, 7.0), "C": (274.0, 9.5), "D": (213.0, 11.5)}  # gradient height, alpha
IMPORTANCE = {"I": 0.87, "II": 1.0, "III": 1.15, "IV": 1.15}
DIRECTIONALITY = {
    "building": 0.85,
    "cladding": 0.85,
    "arched-roof": 0.85,
    "sign": 0.85,
    "open-frame": 0.85,
    "square-chimney-or-tank": 0.90,
    "hexagonal-chimney-or-tank": 0.95,
    "round-chimney-or-tank": 0.95,
    "trussed-tower": 0.85,  # triangular, square or rectangular
    "other-trussed-tower": 0.95,
}
_DECREE_KGF_M2 = ((10, 50), (20, 80), (40, 120), (float("inf"), 160))  # up to each height in m


def exposure_coefficient(height_m: float, exposure: str) -> float:
    """Kz."""
    gradient_m, alpha = EXPOSURES[exposure]
    return float(2.01 * (min(max(height_m, LOWEST_M), gradient_m) / gradient_m) ** (2 / alpha))


def velocity_pressure_pa(
    basic_speed_m_s: float, kz: float, topographic: float, directionality: float, importance: float
) -> float:
    return 0.613 * kz * topographic * directionality * basic_speed_m_s**2 * importance


def decree_2522_pa(height_m: float) -> float:
    return next(pressure for top_m, pressure in _DECREE_KGF_M2 if height_m <= top_m) * PA_PER_KGF_M2
