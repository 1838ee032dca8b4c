"""The colour spaces we define, as plain records. Importing this module does not import numpy."""

from typing import NamedTuple

XY = tuple[float, float]

ACES_WHITE: XY = (0.32168, 0.33767)  # ST 2065-1, Table 2
D65: XY = (0.3127, 0.3290)  # ITU-R BT.709, item 1.4
EQUAL_ENERGY: XY = (1 / 3, 1 / 3)

HALF_MAX = 65504.0
ADAPTATIONS = ("bradford", "cat02", "none")
CHROMATICITY_TOLERANCE = 0.001


class Primaries(NamedTuple):
    red: XY
    green: XY
    blue: XY
    white: XY

    @classmethod
    def from_numbers(cls, n: tuple[float, ...]) -> "Primaries":
        return cls((n[0], n[1]), (n[2], n[3]), (n[4], n[5]), (n[6], n[7]))

    @property
    def numbers(self) -> tuple[float, ...]:
        return (*self.red, *self.green, *self.blue, *self.white)

    def matches(self, other: "Primaries") -> bool:
        return all(abs(a - b) <= CHROMATICITY_TOLERANCE for a, b in zip(self.numbers, other.numbers))


AP0 = Primaries((0.7347, 0.2653), (0.0, 1.0), (0.0001, -0.077), ACES_WHITE)  # ST 2065-1, Table 1
AP1 = Primaries((0.713, 0.293), (0.165, 0.830), (0.128, 0.044), ACES_WHITE)  # ACEScg, "primaries"
REC709 = Primaries((0.64, 0.33), (0.30, 0.60), (0.15, 0.06), D65)
P3_D65 = Primaries((0.680, 0.320), (0.265, 0.690), (0.150, 0.060), D65)
REC2020 = Primaries((0.708, 0.292), (0.170, 0.797), (0.131, 0.046), D65)
ADOBE_RGB = Primaries((0.64, 0.33), (0.21, 0.71), (0.15, 0.06), D65)  # Adobe RGB (1998), 4.3.1.1
P3_DCI = P3_D65._replace(white=(0.314, 0.351))  # SMPTE RP 431-2
# With the equal-energy white, RP 177 gives the identity: this is how OpenEXR labels XYZ.
CIE_XYZ = Primaries((1.0, 0.0), (0.0, 1.0), (0.0, 0.0), EQUAL_ENERGY)


class OcioConfig(NamedTuple):
    """Which OpenColorIO config, as one run sees it. What is cached from a config is keyed by this."""

    path: str
    run: str = ""
    """Differs from run to run, so that a long-lived process reads edited files again."""
    context: tuple[tuple[str, str], ...] | None = None
    """The client's context variables, for a worker whose environment is another."""

    @property
    def built_in(self) -> bool:
        return self.path.startswith("ocio://")


STUDIO = OcioConfig("ocio://studio-config-latest")


class Transfer(NamedTuple):
    """The curve of a space that a file describes and no config names. It only ever decodes."""

    gamma: float = 1.0
    offset: float = 0.0
    """Above 0, the power has a straight toe, as sRGB's has."""
    icc: tuple[bytes, ...] = ()
    """In place of those two, the red, green and blue curve tags of an ICC profile."""


class Space(NamedTuple):
    name: str
    interop_id: str | None
    primaries: Primaries | None
    """None for a space that only OpenColorIO knows."""
    white: XY | None = None
    """The white that chromatic adaptation works from and to. None is never adapted."""
    curve: str | None = None
    aliases: tuple[str, ...] = ()
    ocio_config: OcioConfig | None = None
    transfer: Transfer | None = None

    @property
    def is_coded(self) -> bool:
        """Only a look, such as the inverse of a view, says what its values mean."""
        return self.primaries is None and self.ocio_config is None

    @property
    def linear(self) -> bool:
        return self.curve is None


ACES2065_1 = Space(
    "ACES2065-1", "lin_ap0_scene", AP0, ACES_WHITE, None, ("aces", "ap0", "lin_ap0", "ACES - ACES2065-1")
)
ACESCG = Space("ACEScg", "lin_ap1_scene", AP1, ACES_WHITE, None, ("ap1", "lin_ap1", "ACES - ACEScg"))
ACESCCT = Space(
    "ACEScct", "ocio:acescct_ap1_scene", AP1, ACES_WHITE, "ACEScct", ("acescct_ap1", "ACES - ACEScct")
)
ACESCC = Space("ACEScc", "ocio:acescc_ap1_scene", AP1, ACES_WHITE, "ACEScc", ("acescc_ap1", "ACES - ACEScc"))

# Chromaticities identify the first space that has them, so linear spaces and plain XYZ come first.
SPACES = (
    ACES2065_1,
    ACESCG,
    ACESCCT,
    ACESCC,
    Space(
        "Linear Rec.709",
        "lin_rec709_scene",
        REC709,
        D65,
        aliases=("lin_rec709", "lin_srgb", "Linear Rec.709 (sRGB)"),
    ),
    Space("Linear P3-D65", "lin_p3d65_scene", P3_D65, D65, aliases=("lin_p3d65", "p3-d65", "p3d65")),
    Space("Linear Rec.2020", "lin_rec2020_scene", REC2020, D65, aliases=("lin_rec2020", "rec2020")),
    Space("XYZ", None, CIE_XYZ, None, aliases=("cie-xyz",)),  # ST 2065-1, 4.2.5: the NPM alone
    Space("XYZ-D65", "lin_ciexyzd65_scene", CIE_XYZ, D65, aliases=("lin_ciexyzd65",)),
)


def names_of(space: Space) -> tuple[str, ...]:
    return (space.name, *filter(None, [space.interop_id]), *space.aliases)


_BY_NAME = {name.casefold(): space for space in SPACES for name in names_of(space)}


def own_space(name: str) -> Space | None:
    return _BY_NAME.get(name.strip().casefold())


def space_with(primaries: Primaries) -> Space:
    """The linear space that these chromaticities describe: one of ours, or one made for them."""
    for space in SPACES:
        if space.primaries and space.primaries.matches(primaries):
            return space
    numbers = " ".join(f"{n:.5g}" for n in primaries.numbers)
    return Space(f"linear RGB with chromaticities {numbers}", None, primaries, primaries.white)


def space_described(primaries: Primaries, transfer: Transfer, curve: str) -> Space:
    """`curve` names the transfer."""
    linear = space_with(primaries)
    gamut = linear.name.removeprefix("Linear ").removeprefix("linear ")
    return Space(f"{gamut} with {curve}", None, linear.primaries, linear.white, curve, transfer=transfer)
