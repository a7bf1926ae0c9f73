"""The signature and the cipher against their published vectors, and the parsers against rubbish.

They run on real MicroPython, whose JSON, `struct` and hash are not CPython's.
"""

import json
import random

import pytest

from bench.interpreters import call_on_micropython
from suntilt.link import change
from tiltfw.update import message

SIGNER = message.Signer(bytes(32), "240ac4a1b2c3")


@pytest.fixture
def answers(micropython, tmp_path):
    """Of a function to each tuple of arguments. None stands for a refusal."""

    def call(name, *cases):
        lines = (json.dumps([name, *case], default=bytes.hex) + "\n" for case in cases)
        (tmp_path / "cases").write_text("".join(lines))
        return call_on_micropython("parsers", "answers", str(tmp_path / "cases"))

    return call


@pytest.mark.parametrize(
    ("key", "data", "tag"),
    [
        (
            b"\x0b" * 20,
            b"Hi There",
            "b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7",
        ),
        (
            b"Jefe",
            b"what do ya want for nothing?",
            "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843",
        ),
        (
            b"\xaa" * 131,
            b"Test Using Larger Than Block-Size Key - Hash Key First",
            "60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54",
        ),
    ],
    ids="126",
)
def test_hmac_gives_the_cases_of_rfc_4231(answers, key, data, tag):
    assert answers("hmac", (key, data[:5], data[5:])) == [tag]
    assert message.hmac(key, data).hex() == tag  # as the desktop runs it


def test_hkdf_expand_gives_the_first_case_of_rfc_5869(answers):
    key = bytes.fromhex("077709362c2e32df0ddc3f0dc47bba6390b6c73bb50f9c3122ec844ad7c2b3e5")
    case = key, bytes(range(0xF0, 0xFA)), 42
    output = "3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf34007208d5b887185865"
    assert answers("hkdf_expand", case) == [message.hkdf_expand(*case).hex()] == [output]


def test_no_changed_bit_and_no_shorter_offer_passes():
    offer = change.messages(SIGNER, 7, {"albedo": 0.3})["update"]
    assert message.parse_header(SIGNER.verified(b"offer", offer))[0] == 7
    assert SIGNER.verified(b"settings", offer) is None
    for bit in range(8 * len(offer)):
        altered = (int.from_bytes(offer) ^ 1 << bit).to_bytes(len(offer))
        assert SIGNER.verified(b"offer", altered) is None
        assert SIGNER.verified(b"offer", offer[: bit // 8]) is None


def test_a_random_header_is_understood_or_refused(answers):
    rng = random.Random(0)
    headers = [(b"\1" + rng.randbytes(rng.randint(24, 28)),) for _ in range(2000)]
    understood = list(filter(None, answers("parse_header", *headers)))
    assert 0 < len(understood) < 200
    assert all(0 < manifest_size <= min(size, 8160) for _, size, manifest_size in understood)


def test_a_damaged_manifest_is_understood_or_refused(answers):
    good = json.dumps({"settings": {"albedo": 0.3}, "files": [["tiltfw.pack", 10, 5]]}).encode()
    assert answers("parse_manifest", (good, 10)) == [[{"albedo": 0.3}, [["tiltfw.pack", 10, 5]]]]
    names = (b"../main.py", b"trial", b"settings.old")
    strays = [(good.replace(b"tiltfw.pack", name), 10) for name in names]
    assert answers("parse_manifest", *strays) == [None] * 3
    rng, damaged = random.Random(0), []
    for _ in range(3000):
        text, place = bytearray(good), rng.randrange(len(good))
        text[place : place + rng.randint(0, 14)] = rng.choice(
            (b"[]", b"{}", b"null", b"-1", b'"', b"1e9", b"/", rng.randbytes(1), b"")
        )
        damaged.append((bytes(text), 10))
    understood = list(filter(None, answers("parse_manifest", *damaged)))
    assert 0 < len(understood) < len(damaged)
    for settings, files in understood:
        assert isinstance(settings, dict)
        assert [(size, "/" in name) for name, size, _ in files] == [(10, False)]
