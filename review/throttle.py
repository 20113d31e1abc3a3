"""Failed logins wait ever longer, by account and by address."""

import time
from threading import Lock

_FREE = {"account": 3, "address": 20}  # an office may share one address
_LONGEST, _FORGOTTEN_AFTER = 300, 3_600


class Throttle:
    def __init__(self) -> None:
        self._failures: dict[tuple[str, str], tuple[int, float]] = {}
        self._lock = Lock()

    def attempt(self, account: str, address: str) -> float:
        """Return the seconds still to wait. An attempt counts as failed until it is forgiven."""
        now, keys = time.monotonic(), (("account", account[:100]), ("address", address))
        with self._lock:
            recent = {k: v for k, v in self._failures.items() if now - v[1] < _FORGOTTEN_AFTER}
            known = {key: recent.get(key, (0, 0.0)) for key in keys}
            waits = [
                last + min(2.0 ** min(count - _FREE[kind] + 1, 10), _LONGEST) - now
                for (kind, _), (count, last) in known.items()
                if count >= _FREE[kind]
            ]
            if (wait := max([0.0, *waits])) == 0:
                self._failures = recent | {key: (n + 1, now) for key, (n, _) in known.items()}
            return wait

    def forgive(self, account: str, address: str) -> None:
        with self._lock:
            self._failures.pop(("account", account[:100]), None)
            count, last = self._failures.get(("address", address), (1, 0.0))
            self._failures["address", address] = count - 1, last
