"""What the typhoon analyses say alike: of the wind field, and of where cyclones give no design speed."""

from withstand.messages import Message


def not_a_design_speed(flag: str) -> Message:
    """Why a job is refused as the basis of something else. `flag` is the input that overrules this."""
    return Message(
        "wind.job.no-design-speed",
        "The job gives no design speed: other winds must govern there, and it had none. Run it again with a "
        "station's record of ordinary storms, or switch on `{flag}` to use the cyclones' speed all the same.",
        flag=flag,
    )
