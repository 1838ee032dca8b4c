"""An entry of a list, with what it can be recognised by."""

from enum import Enum, auto

from aces_cli.formats.corrections import Correction, media_name
from aces_cli.matching import names
from aces_cli.matching.names import CameraName, Fields
from aces_cli.text import shortened

_CUT_REEL_LENGTHS = (7, 8, 16, 23, 32)  # what the kinds of EDL leave of a longer reel name


class Reel(Enum):
    """How a header's reel stands to an entry."""

    SAME = auto()
    CUT_SHORT = auto()
    """The entry's is the start of the header's, which may be all that the EDL had room for."""
    SAME_ROLL = auto()
    """One names a camera's roll, and the other that roll or a clip on it."""
    UNKNOWN = auto()
    UNLIKE = auto()
    """They differ, but may be two names for one thing, such as a lab roll and a camera's."""
    OTHER = auto()


ALIKE = (Reel.SAME, Reel.CUT_SHORT, Reel.SAME_ROLL)


class Candidate:
    def __init__(self, clip: Correction) -> None:
        self.clip = clip
        titles = [media_name(name) for name in clip.ids if name != clip.event]
        sources = [*titles, *clip.files, *filter(names.reel_fields, clip.reels)]
        # A locator that starts with a camera clip's name tells of another clip than the entry's own.
        has_camera = any(names.camera_name(names.fields_of(name)) for name in sources)
        shots = [name for name in clip.shots if not (has_camera and names.camera_clip(names.fields_of(name)))]
        self.names: dict[Fields, str] = {}
        """Each name's fields, and its spelling."""
        for name in (*shots, *sources):
            self.names.setdefault(names.fields_of(name), name)
        self.doubts: dict[Fields, str] = {}
        """Why some of those may not be its own."""
        for name, doubt in clip.doubtful_shots.items():
            if (fields := names.fields_of(name)) not in self.names and not names.camera_clip(fields):
                self.names[fields], self.doubts[fields] = name, doubt
        self.names.pop((), None)
        self.titles = {names.fields_of(name) for name in (*shots, *titles, *clip.files)}
        """Those that are more than a reel's."""
        self.reels = [fields for fields in map(names.reel_fields, clip.reels) if fields]
        self.cameras = _cameras(self)
        self.shots = [
            names.core(fields)
            for fields in map(names.fields_of, (*shots, *titles))
            if names.identifies(fields) and not names.camera_name(fields)
        ]

    @property
    def label(self) -> str:
        clip = self.clip
        if clip.event is not None:
            own = [*clip.shots, *clip.ids[1:]]
            return f"event {clip.event} ({shortened(own[0], 50)})" if own else f"event {clip.event}"
        name = shortened(next(iter([*clip.ids, *self.names.values()]), "a correction with no name"), 50)
        return f"clip {name}" if clip.source else name

    @property
    def kind(self) -> str:
        return "the clip" if self.clip.event is None else "the event"

    def describe_source(self, rate: int) -> str:
        reels = [f"reel {reel}" for reel in self.clip.reels[:1] if names.reel_fields(reel)]
        if not reels:
            reels = [f"clip {name}" for fields, name in self.names.items() if names.camera_clip(fields)][:1]
        return ", ".join([*reels, self.clip.source.describe(rate)] if self.clip.source else reels)

    def reel_keys(self) -> set[str]:
        """What `keys_of_reel` gives for any reel that may be this entry's."""
        rolls = {_roll_key(camera) for camera in self.cameras}
        return rolls | {"".join(fields) for fields in self.names}

    def is_other_clip(self, camera: CameraName | None) -> bool:
        """Whether it comes from a camera's clip or roll that cannot be this one."""
        return bool(camera and self.cameras) and not any(
            camera and camera.may_be(own) for own in self.cameras
        )

    def compare_reel(self, reel: str) -> Reel:
        fields = names.reel_fields(reel)
        if not fields:
            return Reel.UNKNOWN
        camera = names.camera_name(fields)
        if camera and self.cameras:
            alike = [own for own in self.cameras if camera.may_be(own)]
            if not alike:
                return Reel.OTHER
            is_same_clip = camera.clip is not None and any(own.clip is not None for own in alike)
            return Reel.SAME if is_same_clip else Reel.SAME_ROLL
        if "".join(fields) in map("".join, self.names):
            return Reel.SAME
        if cut := next((own for own in map("".join, self.reels) if own in _cut_forms(reel)), None):
            # Its source file or its clip's name may have the rest.
            whole = "".join(fields)
            longer = [name for name in map("".join, self.names) if name != cut and name.startswith(cut)]
            if longer and not any(name.startswith(whole) or whole.startswith(name) for name in longer):
                return Reel.OTHER
            return Reel.CUT_SHORT
        if any(fields in names.namesakes(own, fields) for own in self.reels):
            return Reel.OTHER  # TAPE01 is not TAPE02
        return Reel.UNLIKE if self.reels else Reel.UNKNOWN


def _cameras(candidate: Candidate) -> list[CameraName]:
    """Its clips, or failing those its rolls. A clip name such as `A010` is no sign of a roll."""
    clips = [clip for clip in map(names.camera_clip, candidate.names) if clip]
    marked = [clip for clip in clips if clip.mark]
    return marked or clips or [roll for roll in map(names.camera_name, candidate.reels) if roll]


def _roll_key(camera: CameraName) -> str:
    return f"roll {camera.camera} {camera.roll}"


def _cut_forms(reel: str) -> set[str]:
    return {"".join(names.fields_of(reel[:length])) for length in _CUT_REEL_LENGTHS}


def keys_of_reel(reel: str) -> set[str]:
    fields = names.reel_fields(reel)
    if not fields:
        return set()
    camera = names.camera_name(fields)
    return {"".join(fields), *_cut_forms(reel), *([_roll_key(camera)] if camera else [])}
