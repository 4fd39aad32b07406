"""Runs a Mininet script against the stand-in.

The request has the script's `source`, its `path`, its `arguments` and the `topo` asked for. The answer, JSON on
descriptor 3, is a network or a `problem`.
"""

import builtins
import io
import json
import os
import re
import resource
import sys
import traceback
import types
import warnings

import python_two
import stand_in
from recording import Built, Problem, Script
from stand_in_net import Mininet
from stand_in_topo import Topo

MAX_MEMORY = 1 << 30
GIVE_ARGUMENTS = 'If it needs arguments, give them after "--", as in --out FILE.json -- 4'


class OutputTail(io.RawIOBase):
    """The end of what the script prints, which says why it exited."""

    kept = b""

    def writable(self):
        return True

    def fileno(self):
        return 1

    def write(self, data):
        OutputTail.kept = (OutputTail.kept + bytes(data))[-400:]
        return len(data)


def line_of(error):
    if isinstance(error, SyntaxError) and error.filename == Script.path:
        return error.lineno
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == Script.path]
    return error.line if isinstance(error, Problem) and error.line else (lines or [None])[-1]


def exit_problem(stop):
    said = OutputTail.kept.decode(errors="replace") + (stop.code if isinstance(stop.code, str) else "")
    status = f" with status {stop.code}" if stop.code and isinstance(stop.code, int) else ""
    printed = f'"{" ".join(said.split())}"' if said.strip() else "nothing"
    mend = "It runs without root: remove that check" if re.search(r"\b(root|sudo)\b", said) else GIVE_ARGUMENTS
    return Problem(f"it exited{status} before it built a network, and printed {printed}. {mend}", line_of(stop))


def argument(text):
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def build_topo(choices, spec):
    """`spec` is NAME,ARG,KEY=ARG as for `mn --topo`."""
    name, *words = [word.strip() for word in spec.split(",")] if spec else list(choices)[:1] or [""]
    if not choices:
        raise Problem('it has no "topos", no subclass of Topo, and builds no Mininet(). Add one of these')
    if name not in choices or (not spec and len(choices) > 1):
        raise Problem(f"it offers the topologies {', '.join(map(str, choices))}. Choose one with --topo NAME")
    pairs = [word.split("=", 1) for word in words]
    args = [argument(pair[0]) for pair in pairs if len(pair) == 1]
    try:
        topo = choices[name](*args, **{pair[0]: argument(pair[1]) for pair in pairs if len(pair) == 2})
    except TypeError as error:
        if not re.search(r"\(\) (missing|takes|got)", str(error)):
            raise
        raise Problem(f"{error}. Give the arguments as in --topo {name},3 or --topo {name},n=3") from None
    if not isinstance(topo, Topo):
        raise Problem(f"{name} makes no Topo. Return one from it")
    Mininet(topo)
    return name


class Attempt:
    """One reading of the script, as Python 3 or as Python 2."""

    def __init__(self, request, is_old):
        self.request, self.notes, self.exit = request, [], None
        self.builtins = python_two.BUILTINS if is_old else vars(builtins)
        source, path = request["source"], request["path"]
        self.code = python_two.compile_old(source, path) if is_old else compile(source, path, "exec")

    def run_as(self, name):
        module = sys.modules[name] = types.ModuleType(name)
        module.__file__, module.__builtins__ = Script.path, self.builtins
        sys.argv = [Script.path, *self.request["arguments"]]
        Mininet.latest, Script.ignored_calls, OutputTail.kept = None, set(), b""
        try:
            exec(self.code, vars(module))
        except Built as built:
            self.notes.append(
                f"Read the script up to line {line_of(built)}, where it starts to use the network. "
                "What it does from there on, such as pings and rules, is not imported."
            )
        except SystemExit as stop:
            self.exit = exit_problem(stop)
            if stop.code:
                raise self.exit from None
        return vars(module)

    def build(self):
        """As `mn --custom` would if the script has `topos`; else as `python` would; else from its one Topo class."""
        spec, arguments = self.request.get("topo"), self.request["arguments"]
        names = self.run_as("script")
        choices = names.get("topos") or {}
        if not spec and not Mininet.latest and (arguments or not choices):
            self.run_as("__main__")
        if spec or not Mininet.latest or (choices and not arguments):
            own = [each for each in names.values() if isinstance(each, type) and each.__module__ == "script"]
            choices = choices or {each.__name__: each for each in own if issubclass(each, Topo)}
            if self.exit and not choices:
                raise self.exit
            self.notes, name = [], build_topo(choices, spec)
            if self.exit:
                self.notes.append(f"Built {name} by itself, since {self.exit}.")
            elif re.search(r"\bMininet\s*\(", self.request["source"]):
                self.notes.append(f"Built {name} as \"mn --custom\" would, without the script's own Mininet().")
        return {**stand_in.describe(Mininet.latest), "notes": self.notes}


def build_as_python_two(request, reason):
    folder = os.path.dirname(Script.path)
    for name, module in list(sys.modules.items()):
        if python_two.is_beside(getattr(module, "__file__", None), folder):
            del sys.modules[name]
    sys.meta_path.insert(1, python_two.Importer(folder))
    answer = Attempt(request, is_old=True).build()
    return {**answer, "notes": [f"Read as Python 2, since {reason}.", *answer["notes"]]}


def build_network(request):
    if re.match(r"#!.*python2", request["source"]):
        return build_as_python_two(request, "its first line asks for that")
    try:
        return Attempt(request, is_old=False).build()
    except Exception as error:
        try:
            return build_as_python_two(request, f"Python 3 stops at line {line_of(error)} with {type(error).__name__}")
        except SyntaxError as second:
            got_further = isinstance(error, SyntaxError) and (
                second.filename != error.filename or (second.lineno or 0) > (error.lineno or 0)
            )
            raise (second if got_further else error) from None


def mend_for(error):
    if isinstance(error, ImportError):
        return "Install that for python3, or remove the import if the topology does not need it"
    if isinstance(error, EOFError):
        return "It cannot ask for input: make that an argument"
    if isinstance(error, FileNotFoundError):
        return "Check the path, which counts from the folder that you are in"
    if isinstance(error, OSError):
        return "It runs without root or a network: keep to what builds the topology"
    if isinstance(error, (IndexError, ValueError)) and "argv" in Script.source:
        return GIVE_ARGUMENTS
    return "Mend it here. If it works with the real Mininet, keep to what builds the topology"


def describe_failure(error):
    if isinstance(error, SystemExit):
        error = exit_problem(error)
    if isinstance(error, Problem):
        problem = str(error)
    elif isinstance(error, SyntaxError) and error.filename == Script.path:
        problem = f"not valid Python 3 or 2 ({error.msg}). Mend it here"
    else:
        problem = f"it stopped with {type(error).__name__}: {str(error)[:200]}. {mend_for(error)}"
    return {"problem": problem, "line": line_of(error)}


def main(request):
    Script.path, Script.source = request["path"], request["source"]
    answers = os.fdopen(3, "w")
    resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))
    warnings.simplefilter("ignore")
    sys.stdout = sys.stderr = io.TextIOWrapper(OutputTail(), "utf-8", "replace", write_through=True)
    sys.meta_path.insert(0, stand_in.Importer())
    sys.path.insert(0, os.path.dirname(Script.path))
    try:
        answer = build_network(request)
    except BaseException as error:
        answer = describe_failure(error)
    json.dump(answer, answers)
    answers.close()
    # Threads that the script left running must not hold up the end.
    os._exit(0)
