"""The reading options of inventories and catalogues."""

from withstand.readers.text import ENCODINGS
from withstand_analyses.core.fields import InputSchema, choice, text


class TableOptions(InputSchema):
    encoding = choice("The text's encoding, if it is not recognised.", ENCODINGS)
    decimal = choice("The decimal mark, if the file leaves it open.", [".", ","])
    sheet = text("The sheet of a workbook, if several hold such a table.")
