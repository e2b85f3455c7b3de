"""Phrases and table notes that the bridge analyses use throughout."""

from withstand.cautions import Caution
from withstand.messages import Message, sentences
from withstand_analyses.bridges.common.stock import USD_FOR_REPAIRS
from withstand_analyses.core.display import label

MOST_SHOWN = 20  # rows of a displayed table


def bridges_counted(count: int) -> Message:
    if count == 1:
        return Message("bridges.count.one-bridge", "1 bridge")
    return Message("bridges.count.bridges", "{count:,} bridges", count=count)


def currency_name(currency: str) -> str:
    if currency == USD_FOR_REPAIRS:
        return Message("bridges.money.usd-for-repairs", "USD (repairs only)")
    return currency


def money_note(currency: str | None) -> Message:
    if currency:
        return Message("bridges.money.currency", "Money is in {currency}.", currency=currency_name(currency))
    return Message("bridges.money.unnamed", "Money is in the currency of the costs given, which is not named.")


def first_of(count: int, output: str, shown: int = MOST_SHOWN) -> str:
    """The note of a table that is cut short. It is empty if all `count` rows are shown."""
    if count <= shown:
        return ""
    return Message(
        "bridges.table.first-rows",
        "The first {shown} of {count:,}; the download '{download}' has them all.",
        shown=shown,
        count=count,
        download=label(output),
    )


def may_be_swapped() -> Message:
    return Message("bridges.place.maybe-swapped", "Latitude and longitude may be swapped.")


def in_headline(alert: Caution) -> Message:
    return sentences(alert.statement, alert.remedy)
