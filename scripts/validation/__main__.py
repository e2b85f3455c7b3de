from scripts.real_data import ROOT
from scripts.validation.cities import cities, shanghai
from scripts.validation.common import paragraph
from scripts.validation.records import airport, held_out_years
from scripts.validation.sensitivity import sensitivity

blocks = [
    "# Validation of the typhoon model",
    paragraph(
        """`make validate` writes this page from the China Meteorological Administration's best tracks for 1949-2024
        (Ying et al. 2014; Lu et al. 2021). Unless a section says otherwise, speeds are 50-year, 10-minute means in m/s
        at 10 m over a roughness of 0.05 m, from a million years of typhoons alone, with 95% intervals in brackets. No
        constant was tuned to any figure here. The other analyses' checks against published values are in the tests."""
    ),
]
for section in (cities, shanghai, airport, held_out_years, sensitivity):
    print(f"{section.__name__.replace('_', ' ')} ...", flush=True)
    blocks += section()
(ROOT / "docs" / "validation.md").write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
print("Wrote docs/validation.md")
