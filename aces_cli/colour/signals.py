"""What a display's codes mean: the facts that a picture's colour tags state."""

from typing import NamedTuple

from aces_cli.colour.spaces import ACES_WHITE, P3_D65, REC709, REC2020, Primaries, Space

_DISPLAY_CURVE = "display: "


class Signal(NamedTuple):
    name: str
    primaries: Primaries
    transfer: str | float
    """`srgb`, `pq`, `hlg`, or the exponent of a plain power."""
    code_points: tuple[int, int] | None
    """The primaries and the transfer as ITU-T H.273 numbers them, if it does."""
    builtin: str
    """The end of the name of OpenColorIO's transform from CIE XYZ to this signal."""

    @property
    def hdr(self) -> bool:
        return self.transfer in ("pq", "hlg")

    @property
    def cicp(self) -> bytes | None:
        """The code points, then 0 for RGB and 1 for full range."""
        return bytes([*self.code_points, 0, 1]) if self.code_points else None

    @property
    def graphics_white(self) -> float:
        """The level for text: in HDR, the reference white of ITU-R BT.2408."""
        return {"pq": 0.58, "hlg": 0.75}.get(str(self.transfer), 1.0)


SRGB = Signal("sRGB", REC709, "srgb", (1, 13), "sRGB")
SIGNALS = (
    SRGB,
    Signal("Display P3", P3_D65, "srgb", (12, 13), "DisplayP3"),
    Signal("Rec.1886 Rec.709", REC709, 2.4, (1, 1), "REC.1886-REC.709"),
    Signal("Rec.1886 Rec.2020", REC2020, 2.4, (9, 1), "REC.1886-REC.2020"),
    Signal("Gamma 2.2 Rec.709", REC709, 2.2, (1, 4), "G2.2-REC.709"),
    Signal("Gamma 2.6 P3-D65", P3_D65, 2.6, None, "G2.6-P3-D65"),
    Signal("Gamma 2.6 P3-D60", P3_D65._replace(white=ACES_WHITE), 2.6, None, "G2.6-P3-D60-BFD"),
    Signal("Gamma 2.6 P3-DCI", P3_D65._replace(white=(0.314, 0.351)), 2.6, None, "G2.6-P3-DCI-BFD"),
    Signal("Rec.2100 PQ", REC2020, "pq", (9, 16), "REC.2100-PQ"),
    Signal("ST 2084 P3-D65", P3_D65, "pq", (12, 16), "ST2084-P3-D65"),
    Signal("Rec.2100 HLG", REC2020, "hlg", (9, 18), "REC.2100-HLG-1000nit"),
)


def finished_space(name: str, signal: Signal | None) -> Space:
    """That of a picture which has been through an output transform. Only its inverse leads out of it."""
    return Space(name, None, None, curve=_DISPLAY_CURVE + (signal.name if signal else "unknown"))


def is_finished(space: Space) -> bool:
    return (space.curve or "").startswith(_DISPLAY_CURVE)


def signal_in(space: Space) -> Signal | None:
    """For a finished picture's space, its display's signal, if that is known."""
    return next((signal for signal in SIGNALS if space.curve == _DISPLAY_CURVE + signal.name), None)
