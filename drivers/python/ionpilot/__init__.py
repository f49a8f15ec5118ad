"""Talks to `ionpilot serve`.

`Adapter` feeds it an instrument's scans, `Control` steers it, and `Subscription`
follows what it acquires and identifies.
"""

from .adapter import Adapter, Run
from .control import Control, Target
from .errors import DaemonTimeout, IonpilotError, KeyFileError, ProtocolError, Refused
from .events import Alarm, Event, Identification, RunChange, identification_array
from .keys import Keys
from .messages import (
    Activation,
    Analyser,
    Capabilities,
    Fragmentation,
    Polarity,
    Precursor,
    Range,
    Receipt,
    Request,
    Scan,
)
from .status import AdapterStatus, RunStatus, Status
from .subscription import Subscription

__all__ = [
    "Activation",
    "Adapter",
    "AdapterStatus",
    "Alarm",
    "Analyser",
    "Capabilities",
    "Control",
    "DaemonTimeout",
    "Event",
    "Fragmentation",
    "Identification",
    "IonpilotError",
    "KeyFileError",
    "Keys",
    "Polarity",
    "Precursor",
    "ProtocolError",
    "Range",
    "Receipt",
    "Refused",
    "Request",
    "Run",
    "RunChange",
    "RunStatus",
    "Scan",
    "Status",
    "Subscription",
    "Target",
    "identification_array",
]
