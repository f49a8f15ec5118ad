"""What `conform` cannot see of the adapter, on a virtual clock."""

import pytest
from ionpilot import messages as m
from ionpilot._limits import broken_limits
from ionpilot._link import Link, RunState
from ionpilot.codec import decode, encode


class Bench:
    """A link in mid-run, and its transport."""

    def __init__(self, max_backlog_bytes=1 << 30, **limits):
        self.now, self.sockets, self._sent = 0.0, 1, []
        hello = m.Hello(capabilities=m.Capabilities(executes_requests=True, **limits))
        self.link = Link(hello, max_backlog_bytes, self.now)
        self.run = RunState(m.RunStart(7))
        self.link.begin(self.run, self.now)
        self.resume(0)

    def send(self, frame):
        self._sent.append(decode(frame))

    def renew(self):
        self.sockets += 1

    def step(self, *messages, seconds=0):
        """What the link sends on getting the messages, that much later."""
        self.now += seconds
        self._sent = []
        for message in messages:
            self.link.on_frame(encode(message), self.now)
        self.link.on_time(self, self.now)
        return self._sent

    def resume(self, sequence):
        self.step(m.Welcome(1, heartbeat_ms=100, timeout_ms=500, window=8))
        return self.step(m.RunStarted(7, sequence))

    def acquire(self, *sequences):
        for sequence in sequences:
            self.link.enqueue(self.run, sequence, encode(m.Scan(sequence=sequence)))
        return self.step()


def kinds(messages):
    return [type(message) for message in messages]


def test_after_a_goodbye_it_drops_its_requests_and_greets_once_a_second():
    bench = Bench()
    bench.acquire(1, 2)
    assert bench.step(m.Requests([m.Request(id=1)]), m.Ack(1), m.Goodbye()) == []
    assert not bench.run.requests
    assert kinds(bench.step(seconds=1)) == [m.Hello]
    assert bench.step(m.Goodbye(), seconds=0.5) == []
    assert kinds(bench.step(seconds=0.5)) == [m.Hello]
    assert [scan.sequence for scan in bench.resume(0)] == [2]


def test_a_brief_reconnection_keeps_the_requests_and_greets_once():
    bench = Bench()
    told = m.Rejection(m.RejectionCode.HELLO_NEEDED)
    assert kinds(bench.step(m.Requests([m.Request(id=1)]), told)) == [m.Hello]
    assert bench.step(told) == []
    assert len(bench.run.requests) == 1


def test_it_keeps_trying_new_sockets_while_the_daemon_is_away():
    bench = Bench()
    for _ in range(12):
        assert kinds(bench.step(seconds=1)) == [m.Hello]
    assert bench.sockets == 4


def test_a_full_backlog_drops_new_scans_and_leaves_a_gap():
    bench = Bench(max_backlog_bytes=2 * len(encode(m.Scan())))
    assert [scan.sequence for scan in bench.acquire(1, 2, 3)] == [1, 2]
    bench.step(m.Ack(1))
    assert [scan.sequence for scan in bench.acquire(4)] == [4]
    assert bench.run.dropped == 1


def test_a_receipt_that_was_lost_comes_in_answer_to_the_same_start():
    bench = Bench()
    bench.run.end = m.RunEnd(7)
    assert kinds(bench.step()) == [m.RunEnd]
    bench.step(seconds=1)
    assert bench.step(m.Welcome(1, "", "", 100, 500, 8)) == [m.RunStart(7)]
    bench.step(m.Receipt(run_id=7, folder="there"))
    assert bench.run.receipt.folder == "there"


def test_a_request_at_a_limit_that_a_float_rounds_up_is_not_refused():
    bench = Bench(max_fill_ms=0.1)
    at, beyond = m.Request(id=1, max_fill_ms=0.1), m.Request(id=2, max_fill_ms=0.2)
    assert bench.step(m.Requests([at, beyond])) == [
        m.Refusal(2, "fill time 0.2 is above 0.1")
    ]


@pytest.mark.parametrize(
    ("limit", "phrase"),
    [
        ({"max_level": 2}, "level 3 is above 2"),
        ({"polarities": [m.Polarity.NEGATIVE]}, "polarity POSITIVE is not offered"),
        ({"analysers": [m.Analyser.TOF]}, "analyser ORBITRAP is not offered"),
        ({"activations": [m.Activation.CID]}, "activation HCD is not offered"),
        ({"resolutions": [15000]}, "resolution 30000 is not offered"),
        (
            {"scan_range": m.Range(150, 900)},
            "scan range 100 to 500 is not within 150 to 900",
        ),
        (
            {"isolation_range": m.Range(1, 650)},
            "isolation window 700 to 703 is not within 1 to 650",
        ),
        ({"min_isolation_width": 2}, "isolation width 1 is below 2"),
        ({"max_isolation_width": 2}, "isolation width 3 is above 2"),
        ({"max_notches": 1}, "notch count 2 is above 1"),
        ({"max_energy_steps": 1}, "energy step count 2 is above 1"),
        ({"max_energy": 50}, "energy 55 is above 50"),
        ({"max_agc_target": 1e4}, "AGC target 100000 is above 10000"),
        ({"faims_volts": None}, "FAIMS voltage -45 is not offered"),
        ({"faims_volts": (-40, 0)}, "FAIMS voltage -45 is not offered"),
    ],
)
def test_each_declared_limit_is_held(limit, phrase):
    request = m.Request(
        level=3,
        polarity=m.Polarity.POSITIVE,
        faims_volts=-45,
        analyser=m.Analyser.ORBITRAP,
        mz_range=m.Range(100, 500),
        resolution=30000,
        agc_target=1e5,
        isolation=m.Range(600, 601),
        notches=[m.Range(400, 402), m.Range(700, 703)],
        notch_fragmentation=m.Fragmentation(
            activation=m.Activation.HCD, energies=[45, 55]
        ),
    )
    has = m.Capabilities(**{"faims_volts": (-100, 0)} | limit)
    assert list(broken_limits(has, request)) == [phrase]
