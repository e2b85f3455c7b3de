"""Refusals whose advice can be left off, as when the file is only one of several and is left out."""

from withstand.messages import Message


def advised(fault: str, advice: str) -> Message:
    return Message("words.advised", "{fault} {advice}", fault=fault, advice=advice)


def fault_of(reason: str) -> Message:
    """The reason without its advice."""
    message = Message.of(reason)
    if message.id == "words.advised":
        return message.values["fault"]
    return message
