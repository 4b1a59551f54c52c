"""Print the whole checker as one file: ``python -m exactfair.certify.one_file > check.py``.

The copy is the text of the kernel's modules, each after those that it imports. Only their imports
are changed: those of the standard library move to the top, and those of each other are dropped.
"""

import ast
import sys
from collections import defaultdict
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_USAGE = "python -I -S check.py CERTIFICATE [--instance INSTANCE] [--limit NAME=N]"


def one_file() -> str:
    """The source of a program that does what ``exactfair/checker.py`` does."""
    sections: dict[str, str] = {}
    modules: set[str] = set()
    names: dict[str, set[str]] = defaultdict(set)

    def include(module: str) -> None:
        path = module.replace(".", "/") + ".py"
        if path in sections:
            return
        source = (_ROOT / path).read_text(encoding="utf-8")
        tree, start = ast.parse(source), 0
        for node in tree.body:
            if isinstance(node, ast.Import):
                modules.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                if node.module.startswith("exactfair."):
                    include(node.module)
                else:
                    names[node.module].update(alias.name for alias in node.names)
            elif not isinstance(node, ast.Expr):
                break
            start = node.end_lineno or 0
        heading = [f"---- {path} ----", *(ast.get_docstring(tree) or "").splitlines()]
        comment = "\n".join(f"# {line}".rstrip() for line in heading)
        sections[path] = comment + "\n\n" + "\n".join(source.split("\n")[start:]).strip()

    include("exactfair.kernel.command")
    guide = ast.get_docstring(ast.parse((_ROOT / "exactfair/kernel/__init__.py").read_bytes()))
    imports = [f"import {module}" for module in sorted(modules)]
    imports += [f"from {key} import {', '.join(sorted(names[key]))}" for key in sorted(names)]
    top = f'"""{guide}\n\n    {_USAGE}\n"""\n\n' + "\n".join(imports)
    entry = 'if __name__ == "__main__":\n    sys.exit(main())\n'
    return "\n\n\n".join([top, *sections.values(), entry])


if __name__ == "__main__":
    sys.stdout.buffer.write(one_file().encode())
