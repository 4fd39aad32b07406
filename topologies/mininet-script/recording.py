"""What all parts of the stand-in for Mininet share: where the script is, and what it asked for in vain."""

import re
import sys

MAX_ENTRIES = 100_000


class Problem(BaseException):
    """Like Built, it is no Exception, so that the script's own handlers let it pass."""

    def __init__(self, text, line=None):
        super().__init__(text)
        self.line = line


class Built(BaseException):
    """The script is about to use its network, so there is no more to learn from it."""


class Script:
    path = source = None
    ignored_calls = set()

    @staticmethod
    def line():
        """The script's line that is running now."""
        frame = sys._getframe()
        while frame and frame.f_code.co_filename != Script.path:
            frame = frame.f_back
        return frame and frame.f_lineno


class Inert:
    """Stands for all of Mininet that has no bearing on the topology."""

    def __init__(self, *args, **options):
        pass

    def __call__(self, *args, **options):
        return Inert()

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        return Inert()

    def __iter__(self):
        return iter(())


class Part(Inert):
    """A part of the network. A call that the stand-in does not know might have changed it, and so is noted."""

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        return IgnoredMethod(name)


class IgnoredMethod(Inert):
    def __init__(self, name):
        self._name = name

    def __call__(self, *args, **options):
        Script.ignored_calls.add(self._name)
        return Inert()


def append(entries, entry):
    if len(entries) >= MAX_ENTRIES:
        raise Problem(f"it makes more than {MAX_ENTRIES:,} nodes or links. Use a smaller topology")
    entries.append(entry)


def natural(name):
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", str(name)))]
