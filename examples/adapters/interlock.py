"""An adapter that lets Surety test a Python class.

    surety test examples/adapters/interlock.dot --exec "python3 examples/adapters/interlock.py"

To test your own code, replace Interlock and keep main.
"""

import sys


class Interlock:
    """The code under test. It knows nothing of Surety."""

    def __init__(self):
        self.closed = False
        self.running = False
        self.tripped = False

    def open(self):
        self.closed = False
        if not self.running:
            return "none"
        self.running = False
        self.tripped = True
        return "halt"

    def close(self):
        self.closed = True
        return "none"

    def start(self):
        if not self.closed or self.tripped:
            return "refuse"
        if self.running:
            return "none"
        self.running = True
        return "lock"

    def stop(self):
        if self.tripped and not self.closed:
            return "refuse"
        if not self.running and not self.tripped:
            return "none"
        self.running = self.tripped = False
        return "unlock"


def main():
    """Answer each request with one line. Anything else belongs on standard error."""
    inputs = {"open": Interlock.open, "close": Interlock.close, "start": Interlock.start, "stop": Interlock.stop}
    interlock = Interlock()
    for line in sys.stdin:
        request, _, name = line.rstrip("\n").partition(" ")
        if request == "reset":
            interlock = Interlock()
            print("ok")
        elif request == "step" and name in inputs:
            print(inputs[name](interlock))
        else:
            sys.exit(f"unknown request: {line!r}")


if __name__ == "__main__":
    main()
