"""Write a CycloneDX bill of materials and the third parties' notices: `python -m scripts.bill_of_materials FOLDER`.

They cover the Python packages that the image installs, as this environment holds them, and what Withstand bundles.
"""

import re
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from cyclonedx.contrib.license.factories import LicenseFactory
from cyclonedx.model import Property
from cyclonedx.model.bom import Bom
from cyclonedx.model.component import Component, ComponentType
from cyclonedx.output.json import JsonV1Dot6
from packageurl import PackageURL
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).parent.parent
PRODUCT = "withstand[fonts,netcdf,s3]"  # as the Dockerfile installs it
BILL_FILE = "withstand.cdx.json"
NOTICES_FILE = "third-party-notices.txt"

_NOTICE_NAME = re.compile(r"licen[cs]e|copying|notice|^ofl", re.IGNORECASE)
_CODE_SUFFIXES = (".py", ".pyc", ".pyi", ".so")
_LONGEST_LICENCE_NAME = 100  # some packages put the whole text in that field
_RULE = "=" * 100


@dataclass(frozen=True, kw_only=True)
class Part:
    """One third party's work."""

    name: str
    version: str | None
    kind: ComponentType
    licence: str  # as its maker declares it; empty if they declare none
    notices: dict[str, str]  # each text by its file's name
    purl: PackageURL | None = None
    requires: tuple[str, ...] = ()
    native_libraries: tuple[str, ...] = ()  # the files of other projects that a wheel carries


def installed_packages() -> dict[str, Part]:
    """The product and all that it requires, by normalised name."""
    extras: dict[str, set[str]] = {}
    waiting = [Requirement(PRODUCT)]
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        if name not in extras or not requirement.extras <= extras[name]:
            extras.setdefault(name, set()).update(requirement.extras)
            waiting.extend(_requirements(name, extras[name]))
    return {name: _package(name, extras[name]) for name in sorted(extras)}


def _requirements(name: str, extras: set[str]) -> list[Requirement]:
    needed = []
    for requirement in map(Requirement, metadata.requires(name) or ()):
        marker = requirement.marker
        if marker is None or any(marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            needed.append(requirement)
    return needed


def _package(name: str, extras: set[str]) -> Part:
    distribution = metadata.distribution(name)
    notices = {}
    native_libraries = []
    for file in distribution.files or ():
        is_in_licence_folder = file.parts[0].endswith(".dist-info") and "licenses" in file.parts
        if is_in_licence_folder or (_NOTICE_NAME.search(file.name) and file.suffix not in _CODE_SUFFIXES):
            notices[str(file)] = file.read_binary().decode(errors="replace")
        elif file.parts[0].endswith(".libs"):
            native_libraries.append(file.name)
    return Part(
        name=distribution.name,
        version=distribution.version,
        kind=ComponentType.LIBRARY,
        licence=_declared_licence(distribution.metadata),
        notices=notices,
        purl=PackageURL(type="pypi", name=name, version=str(Version(distribution.version))),
        requires=tuple(canonicalize_name(requirement.name) for requirement in _requirements(name, extras)),
        native_libraries=tuple(native_libraries),
    )


def _declared_licence(fields: metadata.PackageMetadata) -> str:
    if expression := fields.get("License-Expression"):
        return expression
    name = fields.get("License", "").strip()
    if name and len(name) <= _LONGEST_LICENCE_NAME and "\n" not in name:
        return name
    classifiers = [line for line in fields.get_all("Classifier", ()) if line.startswith("License ::")]
    return "; ".join(line.rpartition(" :: ")[2] for line in classifiers)


def bundled_parts() -> list[Part]:
    """Leaflet, and each data file that has a `.LICENSE` beside it."""
    folder = ROOT / "services/withstand_api/pages/leaflet"
    version = re.findall(r"Leaflet (\d+\.\d+\.\d+)", (folder / "leaflet.js").read_text(encoding="utf-8"))[0]
    leaflet = Part(
        name="leaflet",
        version=version,
        kind=ComponentType.LIBRARY,
        licence="BSD-2-Clause",
        notices={"LICENSE": (folder / "LICENSE").read_text(encoding="utf-8")},
        purl=PackageURL(type="npm", name="leaflet", version=version),
    )
    parts = [leaflet]
    for path in sorted((ROOT / "shared").rglob("*.LICENSE")):
        parts.append(
            Part(
                name=path.relative_to(ROOT / "shared").with_suffix("").as_posix(),
                version=None,
                kind=ComponentType.DATA,
                licence=f"The terms in {path.name}",
                notices={path.name: path.read_text(encoding="utf-8")},
            )
        )
    return parts


def _component(part: Part) -> Component:
    component = Component(name=part.name, version=part.version, type=part.kind, purl=part.purl, bom_ref=part.name)
    if part.licence:
        component.licenses.add(LicenseFactory().make_from_string(part.licence))
    for file_name in part.native_libraries:
        component.properties.add(Property(name="withstand:native-library", value=file_name))
    return component


def _bill(packages: dict[str, Part], bundled: list[Part]) -> str:
    components = {name: _component(part) for name, part in packages.items()}
    # No package URL: that name on PyPI is not this project's.
    product = Component(name="withstand", version=packages["withstand"].version, type=ComponentType.APPLICATION)
    product.bom_ref.value = "withstand"
    components["withstand"] = product
    bundled_components = [_component(part) for part in bundled]

    bill = Bom(components=[each for each in components.values() if each is not product] + bundled_components)
    bill.metadata.component = product
    bill.register_dependency(product, bundled_components)
    for name, part in packages.items():
        bill.register_dependency(components[name], [components[required] for required in part.requires])
    return JsonV1Dot6(bill).output_as_string(indent=2)


def _notices(parts: list[Part]) -> str:
    lines = ["Withstand holds or installs the works below. Each has its own terms, which are not Withstand's."]
    for part in parts:
        lines += ["", _RULE, f"{part.name} {part.version or ''}".strip()]
        lines.append(f"Licence: {part.licence or 'not named in its metadata'}")
        if part.native_libraries:
            lines.append(f"It carries these libraries: {', '.join(sorted(part.native_libraries))}")
        lines.append(_RULE)
        if not part.notices:
            lines += ["", "Its package holds no text of a licence."]
        for file_name, text in part.notices.items():
            lines += ["", f"--- {file_name}", "", text.rstrip()]
    return "\n".join(lines) + "\n"


def write(folder: Path) -> None:
    packages = installed_packages()
    bundled = bundled_parts()
    third_parties = [part for name, part in packages.items() if name != "withstand"] + bundled
    folder.mkdir(parents=True, exist_ok=True)
    (folder / BILL_FILE).write_text(_bill(packages, bundled), encoding="utf-8")
    (folder / NOTICES_FILE).write_text(_notices(third_parties), encoding="utf-8")
    print(f"Wrote {folder / BILL_FILE} and {folder / NOTICES_FILE}, with {len(third_parties)} works.")
    if without_text := [part.name for part in third_parties if not part.notices]:
        print(f"These hold no text of their licence, so get it from their makers: {', '.join(without_text)}.")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
