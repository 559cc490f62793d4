"""The public interface of whichever `tfs` is imported, as plain data."""

import inspect
import re
from contextvars import copy_context
from importlib import import_module
from unittest import mock

import typer

import tfs

PACKAGES = ("tfs", "tfs.automata", "tfs.web")
# The special methods through which users work with a result, as in `a & b` or `len(automaton)`.
OPERATORS = re.compile(
    r"__(r?(and|or|xor|add|sub|mul)|[gl][et]|eq|bool|contains|getitem|invert|iter|len)__|_repr_html_"
)
# The other classes are only ever returned, so their constructors are private.
MADE_BY_USERS = {"Acceptor", "Forms", "Lexicon", "Message", "Relation", "Tapes", "TfsError"}


def parameters(function):
    """Each as [name, kind], with the repr of its default as a third item if it has one."""
    return [
        [p.name, p.kind.name.lower(), *([] if p.default is p.empty else [repr(p.default)])]
        for p in inspect.signature(function).parameters.values()
    ]


def members(cls):
    """The parameters of each method of the class, and None for each other attribute."""
    found = {}
    for owner in reversed(cls.__mro__):
        if owner.__module__.partition(".")[0] != "tfs":
            continue
        for name in (*vars(owner), *vars(owner).get("__annotations__", ())):
            is_constructor = name == "__init__" and cls.__name__ in MADE_BY_USERS
            if not name.startswith("_") or OPERATORS.fullmatch(name) or is_constructor:
                member = getattr(cls, name, None)
                found[name] = parameters(member) if callable(member) else None
    return found


def python_names():
    found = {}
    for package in PACKAGES:
        for name in import_module(package).__all__:
            value, path = getattr(import_module(package), name), f"{package}.{name}"
            if not inspect.isclass(value):
                found[path] = parameters(value)
                continue
            found[path] = None
            found |= {f"{path}.{member}": each for member, each in members(value).items()}
    return found


def base_classes():
    """Those that a program can name in `except` or `isinstance`."""
    exported = [getattr(m, name) for m in map(import_module, PACKAGES) for name in m.__all__]
    return {
        cls.__name__: [
            b.__name__ for b in cls.__mro__[1:] if b in exported or b.__module__ == "builtins"
        ]
        for cls in filter(inspect.isclass, exported)
    }


def results(folder):
    """A result of each kind."""
    gold = folder / "gold.tsv"
    gold.write_text("beten\tbetest\tV;IND;SG;2;PRS\n", encoding="utf-8")
    krieger = tfs.load("krieger")
    return [
        krieger.query("1sg"),
        krieger.structure("1sg"),
        krieger.structure("1sg & 2sg"),
        krieger.entries("verb"),
        krieger.generate("beten"),
        krieger.apply("bet+st", "verb"),
        krieger.check(),
        krieger.test(gold),
        krieger.explain("beten"),
        krieger.compare("1sg", "agr"),
        krieger.diff(detach="epenth-1:verb"),
        krieger.ablate(gold),
        krieger.place("epenth-1", gold),
        krieger.fit(gold),
        krieger.crosscheck(["/ a b /"], length=1),
        krieger.automaton("epenth-1"),
        krieger.show("1sg"),
        tfs.TfsError("a fault"),
    ]


def result_fields(results):
    """The attributes and the JSON keys of real results, many of which no class declares."""
    found = {}
    for result in results:
        name = type(result).__name__
        found[name] = sorted(key for key in getattr(result, "__dict__", ()) if key[0] != "_")
        if hasattr(result, "to_json"):
            found[f"{name}.to_json()"] = sorted(result.to_json())
    return {name: fields for name, fields in found.items() if fields}


def commands():
    """For each command, its arguments by position and its options by each of their spellings."""
    from tfs.cli import main

    with (
        mock.patch.object(typer.Typer, "__call__", autospec=True) as call,
        mock.patch("tfs.cli.prepare_streams"),
        mock.patch("gc.set_threshold"),
    ):
        copy_context().run(main, ["--help"])  # builds the application, and leaves no settings
    top = typer.main.get_command(call.call_args.args[0])
    found = {}
    for name, command in {"": top, **top.commands}.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for parameter in command.params:
            is_argument = parameter in arguments
            spellings = [*parameter.opts, *parameter.secondary_opts]
            for spelling in [f"#{arguments.index(parameter) + 1}"] if is_argument else spellings:
                found[" ".join(filter(None, ("tfs", name, spelling)))] = {
                    "required": parameter.required,
                    "repeats": parameter.multiple or parameter.nargs == -1,
                    "is_flag": getattr(parameter, "is_flag", False),
                    "default": None if parameter.default is None else str(parameter.default),
                    "choices": [*map(str, getattr(parameter.type, "choices", ()))],
                }
    return found


def routes():
    from tfs.web.server import application

    return {rule.rule: sorted(rule.methods) for rule in application("krieger").url_map.iter_rules()}


def limits():
    from tfs.limits import DEFAULTS

    return dict(DEFAULTS)
