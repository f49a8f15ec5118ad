"""The tables of drivers/wire/ionpilot.fbs, which gives each field's meaning and unit.

Zero, None and an empty list mean "not stated". Fields stand in the order of the schema.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._flatbuffer import Array, Choice, Flagged, Inline, Pair, Table, Text, Vector


class Analyser(IntEnum):
    UNKNOWN = 0
    ORBITRAP = 1
    ION_TRAP = 2
    TOF = 3
    FTICR = 4
    QUADRUPOLE = 5


class Activation(IntEnum):
    UNKNOWN = 0
    CID = 1
    HCD = 2
    ETD = 3
    ECD = 4
    ETHCD = 5


class Polarity(IntEnum):
    UNKNOWN = 0
    POSITIVE = 1
    NEGATIVE = 2


class Pacing(IntEnum):
    REAL_TIME = 0
    LOCKSTEP = 1


class RejectionCode(IntEnum):
    OTHER = 0
    UNKNOWN_VERSION = 1
    BUSY = 2
    UNSUITABLE_METHOD = 3
    HELLO_NEEDED = 4
    CANNOT_START = 5
    NO_RUN = 6
    MALFORMED = 7


class Range(NamedTuple):
    """An interval of m/z."""

    low: float
    high: float

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2

    @property
    def width(self) -> float:
        return self.high - self.low


_Bool = Annotated[bool, Inline("?")]
_UByte = Annotated[int, Inline("B")]
_Int = Annotated[int, Inline("i")]
_UInt = Annotated[int, Inline("I")]
_ULong = Annotated[int, Inline("Q")]
_Float = Annotated[float, Inline("f")]
_Double = Annotated[float, Inline("d")]
_Text = Annotated[str, Text()]
_Floats = Annotated[Sequence[float], Vector(Inline("f"))]
_Volts = Annotated[float | None, Flagged(Inline("f"))]
_Range = Annotated[Range | None, Pair(Range)]
_Analyser = Annotated[Analyser, Choice(Analyser)]
_Activation = Annotated[Activation, Choice(Activation)]
_Polarity = Annotated[Polarity, Choice(Polarity)]


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """What an instrument can do. The default only listens, and states no limit."""

    executes_requests: _Bool = False
    queue_slots: _UInt = 0
    max_level: _UByte = 0
    analysers: Annotated[Sequence[Analyser], Vector(Choice(Analyser))] = ()
    activations: Annotated[Sequence[Activation], Vector(Choice(Activation))] = ()
    polarities: Annotated[Sequence[Polarity], Vector(Choice(Polarity))] = ()
    resolutions: _Floats = ()
    scan_range: _Range = None
    isolation_range: _Range = None
    min_isolation_width: _Double = 0
    max_isolation_width: _Double = 0
    max_notches: _UInt = 0
    max_energy_steps: _UInt = 0
    max_energy: _Float = 0
    max_agc_target: _Float = 0
    max_fill_ms: _Float = 0
    faims_volts: Annotated[tuple[float, float] | None, Flagged(Inline("f"), 2)] = None
    forbids_search_steering: _Bool = False


@dataclass(frozen=True, kw_only=True)
class Precursor:
    mz: _Double = 0
    charge: _Int = 0
    isolation: _Range = None
    stage: _UByte = 1


@dataclass(kw_only=True, eq=False)
class Scan:
    """A spectrum. `mz` ascends, and `time_s` counts seconds since the injection."""

    sequence: _ULong = 0
    id: _Text = ""
    level: _UByte = 1
    time_s: _Double = 0
    mz: Annotated[NDArray[np.float64], Array("<f8")] = field(
        default_factory=lambda: np.empty(0, np.float64)
    )
    intensity: Annotated[NDArray[np.float32], Array("<f4")] = field(
        default_factory=lambda: np.empty(0, np.float32)
    )
    profile: _Bool = False
    analyser: _Analyser = Analyser.UNKNOWN
    activation: _Activation = Activation.UNKNOWN
    polarity: _Polarity = Polarity.UNKNOWN
    energy: _Float = 0
    fill_time_ms: _Float = 0
    resolution: _Float = 0
    mz_range: _Range = None
    faims_volts: _Volts = None
    precursors: Annotated[Sequence[Precursor], Vector(Table(Precursor))] = ()
    possible_charges: Annotated[Sequence[int], Vector(Inline("i"))] = ()
    request_id: _UInt = 0
    request_budget: _Int = -1


@dataclass(frozen=True, kw_only=True)
class Fragmentation:
    activation: _Activation = Activation.UNKNOWN
    energies: _Floats = ()
    reaction_time_ms: _Float = 0


_Fragmentation = Annotated[Fragmentation, Table(Fragmentation)]


@dataclass(frozen=True, kw_only=True)
class Request:
    """A scan that the daemon asks for. What is not stated is left to the instrument."""

    id: _UInt = 0
    level: _UByte = 1
    polarity: _Polarity = Polarity.UNKNOWN
    faims_volts: _Volts = None
    analyser: _Analyser = Analyser.UNKNOWN
    mz_range: _Range = None
    resolution: _Float = 0
    agc_target: _Float = 0
    max_fill_ms: _Float = 0
    precursor_mz: _Double = 0
    charge: _Int = 0
    isolation: _Range = None
    fragmentation: _Fragmentation = Fragmentation()
    notches: Annotated[Sequence[Range], Vector(Pair(Range))] = ()
    notch_fragmentation: _Fragmentation = Fragmentation()

    def scan(
        self, time_s: float, mz: NDArray[np.float64], intensity: NDArray[np.float32]
    ) -> Scan:
        """The scan that answers this request, if the instrument did just as asked."""
        last = self.notch_fragmentation if self.level > 2 else self.fragmentation
        first = Precursor(
            mz=self.precursor_mz, charge=self.charge, isolation=self.isolation
        )
        notches = [Precursor(mz=n.centre, isolation=n, stage=2) for n in self.notches]
        return Scan(
            level=self.level,
            time_s=time_s,
            mz=mz,
            intensity=intensity,
            analyser=self.analyser,
            activation=last.activation,
            polarity=self.polarity,
            energy=last.energies[len(last.energies) // 2] if last.energies else 0,
            resolution=self.resolution,
            mz_range=self.mz_range,
            faims_volts=self.faims_volts,
            precursors=(first, *notches) if self.level > 1 else (),
            request_id=self.id,
        )


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """The daemon's account of a finished run: `RunEnded` in the schema."""

    run_id: _ULong = 0
    scans: _ULong = 0
    rejected: _ULong = 0
    lost: _ULong = 0
    folder: _Text = ""
    error: _Text = ""


@dataclass(frozen=True)
class Hello:
    version: _UInt = 0
    adapter_id: _ULong = 0
    adapter: _Text = ""
    instrument: _Text = ""
    pacing: Annotated[Pacing, Choice(Pacing)] = Pacing.REAL_TIME
    capabilities: Annotated[Capabilities, Table(Capabilities)] = Capabilities()


@dataclass(frozen=True)
class Welcome:
    version: _UInt = 0
    daemon: _Text = ""
    method: _Text = ""
    heartbeat_ms: _UInt = 0
    timeout_ms: _UInt = 0
    window: _UInt = 0


@dataclass(frozen=True)
class Rejection:
    code: Annotated[RejectionCode, Choice(RejectionCode)] = RejectionCode.OTHER
    reason: _Text = ""


@dataclass(frozen=True)
class RunStart:
    run_id: _ULong = 0
    name: _Text = ""
    file: _Text = ""
    time_s: _Double = 0


@dataclass(frozen=True)
class RunStarted:
    run_id: _ULong = 0
    sequence: _ULong = 0


@dataclass(frozen=True)
class Requests:
    items: Annotated[Sequence[Request], Vector(Table(Request))] = ()


@dataclass(frozen=True)
class Refusal:
    request_id: _UInt = 0
    reason: _Text = ""


@dataclass(frozen=True)
class Tick:
    time_s: _Double = 0


@dataclass(frozen=True)
class Ack:
    sequence: _ULong = 0


@dataclass(frozen=True)
class RunEnd:
    run_id: _ULong = 0
    last_sequence: _ULong = 0
    aborted: _Bool = False


@dataclass(frozen=True)
class Heartbeat:
    pass


@dataclass(frozen=True)
class Goodbye:
    reason: _Text = ""


# In the order of the schema's union.
Message = (
    Hello
    | Welcome
    | Rejection
    | RunStart
    | RunStarted
    | Scan
    | Requests
    | Refusal
    | Tick
    | Ack
    | RunEnd
    | Receipt
    | Heartbeat
    | Goodbye
)
