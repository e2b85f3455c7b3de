"""What the reader says of a test's histories, once their columns are known."""

from withstand.buildings.histories import FEWEST_SAMPLES
from withstand.cautions import Caution
from withstand.messages import Message


def passed_over(file: str | None) -> Caution:
    return Caution.check("moments.file.passed-over", "{file} has no moment columns and was passed over.", file=file)


def no_time_column() -> Caution:
    return Caution.note(
        "moments.time.no-column", "There is no time column, so a missing row would not be noticed.", field="time_column"
    )


def empty_line(line: int) -> Caution:
    return Caution.check(
        "moments.gap.empty-line",
        "Line {line} holds no sample. It was taken as layout, not as a gap in time.",
        line=line,
    )


def start_up_left_out(angle_deg: float | None, samples: int, share: float) -> Caution:
    record = Message("moments.subject.record", "The record")
    if angle_deg is not None:
        record = Message("moments.subject.record-at-angle", "The record at {angle_deg:g}°", angle_deg=angle_deg)
    return Caution.check(
        "moments.time.start-up-left-out",
        "{record} opens with a start-up, so its first {samples:,} samples ({share:.1%}) were left out.",
        remedy="To choose the start yourself, give `start_time`.",
        field="start_time",
        record=record,
        samples=samples,
        share=share,
    )


def restarted(angle_deg: float | None, rows: int, line: int) -> Caution:
    event = Message("moments.subject.time-goes-back", "The time goes back")
    if angle_deg is not None:
        event = Message(
            "moments.subject.time-goes-back-at-angle", "The time goes back at {angle_deg:g}°", angle_deg=angle_deg
        )
    return Caution.check(
        "moments.time.restarted",
        "{event}, as at a restart. The later run was kept, in place of {rows:,} rows from line {line}.",
        event=event,
        rows=rows,
        line=line,
    )


def resampled(rate_hz: float | None) -> Caution:
    if not rate_hz:
        return Caution.check(
            "moments.time.resampled-at-mean-rate",
            "The time steps are uneven, so the moments were resampled at their mean rate.",
        )
    return Caution.check(
        "moments.time.resampled",
        "The time steps are uneven, so the moments were resampled at {rate_hz:.6g} Hz.",
        rate_hz=rate_hz,
    )


def angles_from_names(name: str, angle_deg: float) -> Caution:
    return Caution.check(
        "moments.angle.read-from-names",
        "The angles were read from the names: {name} as {angle_deg:g}°, and so on.",
        name=name,
        angle_deg=angle_deg,
    )


def too_many_angles(most: int) -> Message:
    return Message("moments.file.too-many-angles", "Holds more than the limit of {most} angles.", most=most)


def too_many_samples(most: int) -> Message:
    return Message("moments.file.too-many-samples", "Holds more than the limit of {most:,} samples.", most=most)


def too_many_angle_values(count: int, most: int) -> Message:
    return Message(
        "moments.angle.too-many-values",
        "The angle column has {count:,} different values, and the limit is {most}.",
        count=count,
        most=most,
    )


def too_short(angle_deg: float | None, samples: int) -> Message:
    history = Message("moments.subject.history", "The history")
    if angle_deg is not None:
        history = Message("moments.subject.history-at-angle", "The history at {angle_deg:g}°", angle_deg=angle_deg)
    return Message(
        "moments.history.too-short",
        "{history} is too short for a spectrum: {samples} samples, where {fewest} are the least.",
        history=history,
        samples=samples,
        fewest=FEWEST_SAMPLES,
    )


def angle_starts_again(angle_deg: float) -> Message:
    return Message(
        "moments.angle.starts-again",
        "The history at {angle_deg:g}° starts again here. Give one unbroken record for each angle.",
        angle_deg=angle_deg,
    )


def angle_out_of_range(angle_deg: float) -> Message:
    return Message(
        "moments.angle.out-of-range", "An angle must be from -360° to 360°, not {angle_deg:g}°.", angle_deg=angle_deg
    )


def angle_repeated(angle_deg: float, file: str) -> Message:
    return Message(
        "moments.angle.repeated", "The angle {angle_deg:g}° is also in {file}.", angle_deg=angle_deg, file=file
    )


def implausible_step(step_s: float) -> Message:
    return Message(
        "moments.time.implausible-step", "A step of {step_s:.3g} s is not that of a wind-tunnel record.", step_s=step_s
    )


def mean_rate_differs(rate_hz: float | None, others_hz: float | None) -> Message:
    return Message(
        "moments.rate.mean-far-from-others",
        "Its mean rate is {rate_hz:.6g} Hz, far from the others' {others_hz:.6g} Hz.",
        rate_hz=rate_hz,
        others_hz=others_hz,
    )


def rate_differs(rate_hz: float, file: str, other_hz: float) -> Message:
    return Message(
        "moments.rate.differs-by-file",
        "It is sampled at {rate_hz:.6g} Hz, but {file} at {other_hz:.6g} Hz.",
        rate_hz=rate_hz,
        file=file,
        other_hz=other_hz,
    )


def coefficients_mixed(file: str) -> Message:
    return Message(
        "moments.unit.mixed-between-files", "One of this and {file} holds coefficients, the other moments.", file=file
    )


def torque_mixed(file: str) -> Message:
    return Message("moments.column.torque-in-some-files", "Only one of this and {file} has a torque.", file=file)
