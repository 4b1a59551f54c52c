"""The public names, parameters and options of the installed package, as JSON.

To pin a release, save the output of this script in that release's folder as ``surface.json``.
"""

import dataclasses
import inspect
import json
from importlib import import_module

import click

from exactfair.cli import group

MODULES = ("exactfair", "exactfair.steps", "exactfair.lemmas", "exactfair.explain")


def parameters(function):
    try:
        signature = inspect.signature(function)
    except ValueError:  # An exception class has the signature of a built-in.
        return []
    return [
        {
            "name": p.name,
            "kind": p.kind.name,
            "default": None if p.default is p.empty else repr(p.default),
        }
        for p in signature.parameters.values()
    ]


def describe(value):
    if not callable(value):
        return {"parameters": [], "members": {}, "bases": []}
    members, bases = {}, []
    if inspect.isclass(value):
        ours = [base for base in value.__mro__ if base.__module__.startswith("exactfair")]
        for name in {name for base in ours for name in vars(base) if not name.startswith("_")}:
            member = getattr(value, name)
            members[name] = parameters(member) if callable(member) else []
        if dataclasses.is_dataclass(value):
            members |= {f.name: [] for f in dataclasses.fields(value) if f.name[0] != "_"}
        bases = [base.__name__ for base in value.__mro__[1:-1]]
    return {"parameters": parameters(value), "members": members, "bases": bases}


def commands(command, path):
    yield (
        path,
        {
            spelling: {
                "flag": getattr(p, "is_flag", False),
                "required": p.required,
                "choices": list(getattr(p.type, "choices", [])),
            }
            for position, p in enumerate(command.params)
            for spelling in (
                [*p.opts, *p.secondary_opts]
                if isinstance(p, click.Option)
                else [f"argument {position + 1}"]
            )
        },
    )
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from commands(command.get_command(None, name), f"{path} {name}")


def surface():
    names = {
        f"{module}.{name}": describe(getattr(import_module(module), name))
        for module in MODULES
        for name in import_module(module).__all__
    }
    return {"names": names, "commands": dict(commands(group, "exactfair"))}


if __name__ == "__main__":
    sections = []
    for section, entries in surface().items():
        lines = (f'  "{key}": {json.dumps(entries[key], sort_keys=True)}' for key in entries)
        sections.append(f' "{section}": {{\n' + ",\n".join(lines) + "\n }")
    print("{\n" + ",\n".join(sections) + "\n}")
