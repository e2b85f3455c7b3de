from dataclasses import dataclass, field


@dataclass
class Notes:
    """What the steps of a job have to tell its reader."""

    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    method: list[str] = field(default_factory=list)
