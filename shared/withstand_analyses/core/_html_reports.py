"""Reads the report of a job of release 0.1 or 0.2, which kept its method, sources and further tables only as HTML."""

import base64
from collections.abc import Callable
from html.parser import HTMLParser
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder

from withstand_analyses.core.display import Display
from withstand_analyses.core.report import Picture, Report


def read_report(job_id: str, output: Callable[[str], Any]) -> Report:
    page, summary, provenance = _parsed(output("report")), output("summary"), output("provenance")
    analysis, _, subject = page.findtext(".//h1", "").partition(": ")
    sections = _sections(page)
    return Report(
        analysis=analysis,
        subject=subject,
        title=page.findtext(".//header/p[@class='title']", ""),
        job_id=job_id,
        made=page.findtext(".//header/p[@class='note']", "").split(" · ")[1],
        headline=summary["headline"],
        warnings=output("warnings"),
        summary=[Display(**table) for table in summary["tables"]],
        pictures=[_picture(figure) for figure in page.iter("figure")],
        details=[_table(element) for element in sections.get("Details", [])],
        method=[_text(paragraph) for paragraph in sections["Method"]],
        assumptions=output("assumptions"),
        sources=[_text(item) for items in sections.get("Sources", []) for item in items],
        provenance=provenance,
    )


def read_subject(html: bytes) -> str:
    return _parsed(html.partition(b"</header>")[0]).findtext(".//h1", "").partition(": ")[2]


def _sections(page: Element) -> dict[str, list[Element]]:
    """What follows each heading."""
    sections, current = dict[str, list[Element]](), list[Element]()
    for element in page.iterfind(".//main/*"):
        if element.tag == "h2":
            current = sections[_text(element)] = []
        else:
            current.append(element)
    return sections


def _picture(figure: Element) -> Picture:
    image, (number,) = figure[0], figure[1]
    png = base64.b64decode(image.attrib["src"].partition(",")[2])
    return Picture(image.attrib["alt"], (number.tail or "").strip(), png, figure.get("class") == "leads")


def _table(element: Element) -> Display:
    columns, *rows = ([_text(cell) for cell in row] for row in element.iter("tr"))
    return Display(element.findtext("h3", ""), columns, rows, element.findtext("p", ""))


def _text(element: Element) -> str:
    return "".join(element.itertext())


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tree.start(tag, {name: value or "" for name, value in attrs})
        if tag in ("meta", "img"):
            self.tree.end(tag)

    def handle_endtag(self, tag: str) -> None:
        self.tree.end(tag)

    def handle_data(self, data: str) -> None:
        self.tree.data(data)


def _parsed(html: bytes) -> Element:
    parser = _Parser()
    parser.feed(html.decode())
    return parser.tree.close()
