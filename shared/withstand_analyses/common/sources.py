"""The documents that the formulas were checked against, as reports cite them. docs/standing.md lists the same."""

QUAN = (
    "Quan, Zhang and Gu (2018), Estimating directional extreme wind speeds in mixed climates combined with typhoon, "
    "Journal of Tongji University (Natural Science) 46(2), doi:10.11908/j.issn.0253-374x.2018.02.007. It takes its "
    "wind field from Meng, Matsui and Hibi, and its XIMIS fit from Harris."
)
THAI_WIND_MAP = (
    "A thesis on a national wind map for Thailand (author and date unknown), for the fits over a threshold, the "
    "reverse Weibull law, and the pressures of ASCE 7-98 and of the Building Control Act B.E. 2522."
)
TELES = (
    "The report on the highway-bridge module of TELES, the Taiwan Earthquake Loss Estimation System, for its classes, "
    "curves and worked examples."
)
HAZUS = "The bridge tables of FEMA's HAZUS earthquake model, from published transcriptions and not from its manual."
