"""The codec is held to the schema by flatc, which reads and writes frames as JSON."""

import dataclasses
import enum
import json
import random
import subprocess
import typing

import numpy as np
import pytest
from conftest import ROOT
from ionpilot import ProtocolError
from ionpilot import messages as m
from ionpilot.codec import decode, encode

STEPPED = m.Fragmentation(
    activation=m.Activation.ETHCD, energies=(25, 30.5), reaction_time_ms=12
)
CAPABILITIES = m.Capabilities(
    executes_requests=True,
    queue_slots=4,
    max_level=3,
    analysers=tuple(m.Analyser),
    activations=tuple(m.Activation),
    polarities=tuple(m.Polarity),
    resolutions=(15000, 60000),
    scan_range=m.Range(50, 2000),
    isolation_range=m.Range(0, 1800),
    min_isolation_width=0.4,
    max_isolation_width=1200,
    max_notches=10,
    max_energy_steps=5,
    max_energy=200,
    max_agc_target=1e6,
    max_fill_ms=8000,
    faims_volts=(-250, 0),
    forbids_search_steering=True,
)
SCAN = m.Scan(
    sequence=2**40,
    id="scan=7 µ",
    level=3,
    time_s=61.25,
    mz=np.array([126.127726, 127.5, 900.0]),
    intensity=np.array([1, 2.5, 0], "f4"),
    profile=True,
    analyser=m.Analyser.ION_TRAP,
    activation=m.Activation.CID,
    polarity=m.Polarity.NEGATIVE,
    energy=35,
    fill_time_ms=22.5,
    resolution=50000,
    mz_range=m.Range(100, 500),
    faims_volts=0.0,
    precursors=(
        m.Precursor(mz=652.34, charge=2, isolation=m.Range(652, 653)),
        m.Precursor(mz=488.3, stage=2),
    ),
    possible_charges=(2, 3),
    request_id=2**31 - 1,
    request_budget=0,
)
REQUEST = m.Request(
    id=9,
    level=3,
    polarity=m.Polarity.POSITIVE,
    faims_volts=-45,
    analyser=m.Analyser.ORBITRAP,
    mz_range=m.Range(110, 510),
    resolution=30000,
    agc_target=1e5,
    max_fill_ms=86,
    precursor_mz=652.34,
    charge=4,
    isolation=m.Range(651.99, 652.69),
    fragmentation=STEPPED,
    notches=(m.Range(487, 489), m.Range(700, 702)),
    notch_fragmentation=m.Fragmentation(activation=m.Activation.HCD, energies=(55,)),
)
MESSAGES = [
    m.Hello(1, 2**64 - 1, "adapter", "instrument", m.Pacing.LOCKSTEP, CAPABILITIES),
    m.Welcome(1, "daemon", "method", 100, 500, 64),
    *(m.Rejection(code, "reason") for code in m.RejectionCode),
    m.RunStart(3, "name", "file", -1.5),
    m.RunStarted(3, 4),
    SCAN,
    m.Scan(),
    m.Requests((REQUEST, m.Request(id=10))),
    m.Refusal(9, "reason"),
    m.Tick(2.5),
    m.Ack(42),
    m.RunEnd(3, 5, True),
    m.Receipt(run_id=3, scans=4, rejected=5, lost=6, folder="folder", error="error"),
    m.Heartbeat(),
    m.Goodbye("reason"),
]


def as_in_schema(value):
    if isinstance(value, enum.Enum):
        return value.name.lower()
    if isinstance(value, m.Range):
        return value._asdict()
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, tuple):
        return [as_in_schema(item) for item in value]
    if not dataclasses.is_dataclass(value):
        return value
    fields = {name: as_in_schema(item) for name, item in vars(value).items()}
    if "faims_volts" in fields:
        volts = fields.pop("faims_volts")
        fields["has_faims"] = volts is not None
        if isinstance(value, m.Capabilities):
            fields["faims_low_volts"], fields["faims_high_volts"] = volts
        else:
            fields["faims_volts"] = volts or 0
    return {name: item for name, item in fields.items() if item is not None}


def as_frame(message):
    kind = "RunEnded" if isinstance(message, m.Receipt) else type(message).__name__
    return {"message_type": kind, "message": as_in_schema(message)}


def flatc(folder, *arguments):
    schema = ROOT / "drivers/wire/ionpilot.fbs"
    options = ["--strict-json", "--defaults-json", "--natural-utf8", "-o", folder]
    subprocess.run(
        ["flatc", *options, arguments[0], schema, *arguments[1:]], check=True
    )


def test_flatc_reads_every_field_of_every_message_that_is_written(tmp_path):
    assert {type(message) for message in MESSAGES} == set(typing.get_args(m.Message))
    paths = [tmp_path / f"{i}.bin" for i in range(len(MESSAGES))]
    for path, message in zip(paths, MESSAGES, strict=True):
        path.write_bytes(encode(message))
    flatc(tmp_path, "--json", "--", *paths)
    read = [json.loads(path.with_suffix(".json").read_bytes()) for path in paths]
    assert read == [as_frame(message) for message in MESSAGES]


def test_every_message_that_flatc_writes_is_read(tmp_path):
    paths = [tmp_path / f"{i}.json" for i in range(len(MESSAGES))]
    for path, message in zip(paths, MESSAGES, strict=True):
        path.write_text(json.dumps(as_frame(message)))
    flatc(tmp_path, "--binary", *paths)
    read = [decode(path.with_suffix(".bin").read_bytes()) for path in paths]
    assert list(map(as_frame, read)) == list(map(as_frame, MESSAGES))


def test_what_a_newer_daemon_may_add_is_passed_over():
    frame = bytearray(encode(m.Ack(42)))
    frame[frame.rindex(10, 0, 24)] = 200
    assert decode(bytes(frame)) is None
    assert decode(encode(m.Rejection(99, "new"))) == m.Rejection(0, "new")


def test_a_damaged_frame_raises_nothing_but_a_protocol_error():
    chance = random.Random(1)
    refused = 0
    for message in (SCAN, m.Requests((REQUEST,))):
        whole = encode(message)
        for _ in range(500):
            frame = bytearray(
                whole[: chance.choice([None, chance.randrange(1, len(whole))])]
            )
            frame[chance.randrange(len(frame))] = chance.randrange(256)
            try:
                decode(bytes(frame))
            except ProtocolError:
                refused += 1
    assert 400 < refused < 1000


def test_a_long_text_is_cut_between_characters():
    assert decode(encode(m.Goodbye("x" + "µ" * 3000))).reason == "x" + "µ" * 2047


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"level": 256}, "Scan: level"),
        ({"mz": [[1, 2]]}, "Scan: mz"),
        ({"id": 7}, "Scan: id"),
        ({"precursors": [m.Precursor(charge=2.5)]}, "Scan: precursors: charge"),
    ],
)
def test_a_value_that_does_not_fit_is_named(fields, place):
    with pytest.raises(ValueError, match=place):
        encode(m.Scan(**fields))
