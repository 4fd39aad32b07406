"""Compiles Python 2 for Python 3, line for line. The standard library's converter is gone since Python 3.13."""

import ast
import builtins
import copy
import functools
import importlib
import importlib.machinery
import itertools
import os
import re
import sys

TOKEN = re.compile(
    r"""\#.*
    | (?:[uUbB]?[rR]?|[fF]) (?: \"\"\"(?:\\[\s\S]|[^\\])*?\"\"\" | '''(?:\\[\s\S]|[^\\])*?'''
                              | "(?:\\[\s\S]|[^\\"\n])*" | '(?:\\[\s\S]|[^\\'\n])*' )
    | \d*\.\d+(?:[eE][-+]?\d+)? | \w+ | \\\n | [ \t]+ | <> | >> | [\s\S]""",
    re.VERBOSE,
)
BLOCK_OPENERS = {"if", "elif", "else", "for", "while", "try", "except", "finally", "with", "def", "class"}


def modern_token(token):
    if token == "<>":
        return "!="
    if token in ("async", "await"):
        return token + "_"
    if re.match(r"[uU][rR]['\"]", token):
        return token[1:]
    if re.fullmatch(r"(?:\d+|0[xX][\da-fA-F]+)[lL]?", token):
        return re.sub(r"^0(?=\d)", "0o", token.rstrip("lL"))
    return token


def statements(source):
    """Yields each simple statement or block heading as (token, depth of brackets) pairs, and the mark that ends it."""
    tokens, depth, first, in_backticks = [], 0, None, False
    for token in TOKEN.findall(source + "\n"):
        if token == "`":
            in_backticks = not in_backticks
            if in_backticks:
                tokens.append(("repr", depth))
            token = "(" if in_backticks else ")"
        if depth == 0 and (token in ("\n", ";") or (token == ":" and first in BLOCK_OPENERS)):
            yield tokens, token
            tokens, first = [], None
        elif not token.startswith("#"):
            depth -= token in (")", "]", "}")
            # In Python 2 a tab leads to the next multiple of 8.
            tokens.append((modern_token(token) if token.strip() else token.expandtabs(8), depth))
            depth += token in ("(", "[", "{")
            first = first or token.strip()
    yield tokens, ""


def split(tokens, mark):
    """The texts between the marks that stand outside all brackets."""
    parts = [""]
    for token, depth in tokens:
        if (token, depth) == (mark, 0):
            parts.append("")
        else:
            parts[-1] += token
    return parts


def modern_statement(tokens):
    text = "".join(token for token, _ in tokens)
    outermost = [token for token, depth in tokens if depth == 0 and token.strip()]
    if not outermost or outermost[1:] == ["(", ")"]:
        return text
    keyword = outermost[0]
    indent, _, rest = text.partition(keyword)
    if keyword == "print":
        if outermost[1:2] == [">>"]:
            return f"{indent}__print_to__({rest.replace('>>', '', 1)})"
        return f"{indent}print({rest})"
    if keyword == "exec":
        return f"{indent}exec({','.join(split(tokens, 'in')).partition(keyword)[2]})"
    if keyword == "except":
        return " as ".join(split(tokens, ","))
    if keyword == "raise" and "," in outermost:
        kind, *arguments = split(tokens, ",")
        return f"{kind}({','.join(arguments)})"
    return text


DICT_METHODS = {
    "has_key": lambda mapping, key: key in mapping,
    **{name: lambda mapping, name=name: list(getattr(mapping, name)()) for name in ("keys", "values", "items")},
    **{f"iter{name}": lambda mapping, name=name: iter(getattr(mapping, name)()) for name in ("keys", "values", "items")},
}


class OldMeanings(ast.NodeTransformer):
    """Whole numbers divide to whole numbers, and dictionaries have their old methods."""

    def __init__(self, floors):
        self.floors = floors

    @staticmethod
    def call(name, *args):
        return ast.Call(ast.Name(name, ast.Load()), list(args), [])

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if not (self.floors and isinstance(node.op, ast.Div)):
            return node
        return ast.copy_location(self.call("__divide__", node.left, node.right), node)

    def visit_AugAssign(self, node):
        self.generic_visit(node)
        if not (self.floors and isinstance(node.op, ast.Div)):
            return node
        old = copy.copy(node.target)
        old.ctx = ast.Load()
        return ast.copy_location(ast.Assign([node.target], self.call("__divide__", old, node.value)), node)

    def visit_Call(self, node):
        self.generic_visit(node)
        if isinstance(node.func, ast.Attribute) and node.func.attr in DICT_METHODS:
            node.func = self.call("__method__", node.func.value, ast.Constant(node.func.attr))
        return node


def method(owner, name):
    return functools.partial(DICT_METHODS[name], owner) if isinstance(owner, dict) else getattr(owner, name)


def listing(function):
    return lambda *args: list(function(*args))


BUILTINS = {
    **vars(builtins),
    **{each.__name__: listing(each) for each in (range, map, filter, zip)},
    **dict.fromkeys(("unicode", "basestring"), str),
    "xrange": range,
    "long": int,
    "unichr": chr,
    "file": open,
    "raw_input": input,
    "reduce": functools.reduce,
    "StandardError": Exception,
    "cmp": lambda a, b: (a > b) - (a < b),
    "__divide__": lambda a, b: a // b if isinstance(a, int) and isinstance(b, int) else a / b,
    "__method__": method,
    "__print_to__": lambda file, *words: print(*words, file=file),
}
RENAMED_MODULES = {
    "ConfigParser": "configparser",
    "Queue": "queue",
    "StringIO": "io",
    "cPickle": "pickle",
    "cStringIO": "io",
    "commands": "subprocess",
    "httplib": "http.client",
    "thread": "_thread",
    "urllib2": "urllib.request",
    "urlparse": "urllib.parse",
}


def compile_old(source, path):
    """The code must run with BUILTINS."""
    tree = ast.parse("".join(modern_statement(tokens) + end for tokens, end in statements(source)), path)
    floors = not re.search(r"^from __future__ import .*\bdivision\b", source, re.MULTILINE)
    return compile(ast.fix_missing_locations(OldMeanings(floors).visit(tree)), path, "exec")


class Importer:
    """Gives renamed modules their old names, and reads the modules beside the script as Python 2 too."""

    def __init__(self, folder):
        self.folder = folder
        sys.maxint, itertools.izip, itertools.imap = sys.maxsize, zip, map

    def find_spec(self, name, path=None, target=None):
        spec = importlib.machinery.PathFinder.find_spec(name, path or [self.folder])
        if spec and is_beside(spec.origin, self.folder):
            spec.loader = self
            return spec
        return importlib.machinery.ModuleSpec(name, self) if name in RENAMED_MODULES else None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        path = module.__spec__.origin
        if path is None:
            sys.modules[module.__name__] = importlib.import_module(RENAMED_MODULES[module.__name__])
            return
        module.__builtins__ = BUILTINS
        with open(path, encoding="utf-8-sig", errors="replace") as file:
            exec(compile_old(file.read(), path), vars(module))


def is_beside(path, folder):
    """Whether a module is one of the script's own, and not one that is installed below its folder."""
    own = str(path).startswith(os.path.join(folder, "")) and path.endswith(".py")
    return own and not re.search(r"/(?:site-packages|dist-packages|lib/python[\d.]+)/", path)
