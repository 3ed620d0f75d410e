"""A file that keeps every finished call of the model, so that a broken run can resume.

The format is JSON Lines, and docs/costly-models.md describes it. A resumed run draws the same
points again, and takes their outputs from the file.
"""

import hashlib
import json
import math
import os
import threading
import time
from collections import defaultdict, deque
from pathlib import Path
from typing import Any

import numpy as np

from cevm.arrays import Array, Seed
from cevm.errors import InputError
from cevm.inputs.black_box import Outputs
from cevm.sampling.blocks import generator

FORMAT, VERSION = "cevm journal", 1
_START = json.dumps({"format": FORMAT})[:-1].encode()
_GENERATORS = ("PCG64", "PCG64DXSM", "SFC64", "Philox", "MT19937")
# A record is with the operating system at once, and is forced to the disk at most this often.
_SECONDS_PER_SYNC = 1.0


def as_json(value: Any) -> Any:
    """Strict JSON has no NaN and no infinity, so they become strings that `float` reads."""
    if isinstance(value, np.ndarray | np.generic):
        numeric = value.dtype.kind in "biuf" and np.isfinite(value).all()
        return value.tolist() if numeric else as_json(value.tolist())
    if isinstance(value, dict):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_json, value))
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if isinstance(value, str | int | float | None) else type(value).__name__


def _same(first: Any, second: Any) -> bool:
    """Numbers that were computed may differ by another machine's rounding."""
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_same, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-11)
    return bool(first == second)


def _key(points: Array) -> bytes:
    return hashlib.blake2b(np.ascontiguousarray(points).tobytes(), digest_size=16).digest()


class Journal:
    """Reads the file if there is one, and refuses it, untouched, if it is from another `call`.

    `rng` is the run's generator. `n_unused` counts the outputs that have not been recalled, and
    `is_astray` says that the run has asked for other points in their place.
    """

    def __init__(self, path: Any, call: dict[str, Any], seed: Seed) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"journal must be the path of a file, not {path!r}")
        self.path, self.rng = Path(path).absolute(), generator(seed)
        self._header: dict[str, Any] | None = as_json(
            {
                "format": FORMAT,
                "version": VERSION,
                "call": call,
                "rng": self.rng.bit_generator.state,
            }
        )
        self._places: defaultdict[bytes, deque[int]] = defaultdict(deque)
        self._lock, self._synced, self.n_unused = threading.Lock(), -math.inf, 0
        self.is_astray = False
        try:
            whole = self._read(seed is None) if self.path.exists() else 0
            with self.path.open("ab") as file:
                if file.tell() > whole:
                    file.truncate(whole)
        except OSError as error:
            raise InputError(f"the journal {self.path} cannot be used: {error.strerror}") from error

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"{self.path} {reason}. It was left as it is; give another path")

    def _read(self, take_seed: bool) -> int:
        """Index the records, and give the length of the file without a torn last line."""
        with self.path.open("rb") as file:
            if not _START.startswith(file.read(len(_START))):
                raise self._refusal("is not a cevm journal")
            file.seek(0)
            place = 0
            for number, line in enumerate(file, 1):
                if not line.endswith(b"\n"):
                    break
                try:
                    record = json.loads(line)
                    if place:
                        self._places[_key(self._parsed(record)[0])].append(place)
                        self.n_unused += "outputs" in record
                    else:
                        self._accept(record, take_seed)
                except InputError:
                    raise
                except (ValueError, KeyError, TypeError, AttributeError):
                    if place and not file.read(1):
                        break
                    raise self._refusal(f"is damaged in line {number}") from None
                place += len(line)
        return place

    def _accept(self, header: dict[str, Any], take_seed: bool) -> None:
        assert self._header
        if header["version"] != VERSION:
            raise self._refusal(f"has the format version {header['version']}; upgrade cevm")
        for name, value in self._header["call"].items():
            stored = header["call"].get(name)
            if not (_same(stored, value) if name == "inputs" else stored == value):
                given = "other inputs" if name == "inputs" else f"{name}={stored!r}, not {value!r}"
                raise self._refusal(f"is the journal of a run with {given}")
        if take_seed and (kind := header["rng"]["bit_generator"]) in _GENERATORS:
            self.rng = np.random.Generator(getattr(np.random, kind)())
            self.rng.bit_generator.state = header["rng"]
        elif header["rng"] != self._header["rng"]:
            raise self._refusal(
                "is the journal of a run with another seed (leave out rng to use it)"
            )
        self._header = None

    @staticmethod
    def _parsed(record: dict[str, Any]) -> tuple[Array, Outputs | str]:
        points = np.array(record["points"], float)
        if "raised" in record:
            return points, str(record["raised"])
        values = np.array(record["outputs"], float).reshape(len(points), -1).T
        return points, Outputs.of(points, values, record.get("boolean", False))

    def recall(self, points: Array) -> Outputs | str | None:
        """What a call on these points returned or raised before. A record serves only once."""
        if not (self._places and (places := self._places.get(_key(points)))):
            return None
        with self.path.open("rb") as file:
            file.seek(places.popleft())
            outcome = self._parsed(json.loads(file.readline()))[1]
        self.n_unused -= isinstance(outcome, Outputs)
        return outcome

    def record(self, points: Array, outcome: Outputs | Exception) -> None:
        """A single point that raised is not finished, so a resumed run tries it again."""
        record: dict[str, Any] = {"points": as_json(points)}
        if isinstance(outcome, Outputs):
            record |= {"outputs": as_json(outcome.values.T)} | (
                {"boolean": True} if outcome.boolean else {}
            )
        elif len(points) > 1:
            record["raised"] = type(outcome).__name__
        else:
            return
        with self._lock, self.path.open("ab") as file:
            # The header waits for the first record, so a call that was refused leaves no trace.
            lines, self._header = filter(None, (self._header, record)), None
            file.write("".join(json.dumps(line) + "\n" for line in lines).encode())
            file.flush()
            if time.monotonic() - self._synced > _SECONDS_PER_SYNC:
                os.fsync(file.fileno())
                self._synced = time.monotonic()
