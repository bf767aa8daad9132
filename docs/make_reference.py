"""Writes reference.md from the docstrings of the public names: `python docs/make_reference.py`."""

import inspect
import re
import textwrap
from pathlib import Path
from typing import Any

from ionotrend import core, dashboard

PAGE = Path(__file__).with_name("reference.md")
INTRODUCTION = """# Reference

Every public name, from its docstring. [The guide](library.md) shows how they fit together.
`python docs/make_reference.py` writes this page, and the tests run its examples."""
LISTS = ("Parameters", "Attributes", "Returns", "Raises", "Warns", "See Also")
HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)


def public_names(module: Any) -> dict[str, Any]:
    return {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower) if name != "__version__"}


def members(owner: Any) -> dict[str, Any]:
    """A class's documented methods and properties. Those of a public base class are listed with that class."""
    if not inspect.isclass(owner):
        return {}
    bases = [base for base in owner.__mro__[1:] if base.__name__ in core.__all__ or base.__module__ == "builtins"]
    found = {name: inspect.getattr_static(owner, name) for name in dir(owner) if not name.startswith("_")}
    return {
        name: getattr(owner, name)
        for name, member in found.items()
        if hasattr(member, "__get__")
        and inspect.getdoc(getattr(owner, name))
        and not any(inspect.getattr_static(base, name, None) is member for base in bases)
    }


def sections(item: Any) -> dict[str, str]:
    """A docstring's text by heading. What comes before the first has the heading ""."""
    opening, *rest = HEADING.split(inspect.getdoc(item) or "")
    return {"": opening.strip()} | {heading: text.strip() for heading, text in zip(rest[::2], rest[1::2], strict=True)}


def parameters(item: Any) -> list[inspect.Parameter]:
    """Those that a user gives. A result has attributes in their place, because only an analysis makes one."""
    if inspect.isclass(item) and "Parameters" not in sections(item):
        return []
    return [each for each in inspect.signature(item).parameters.values() if each.name != "self"]


def _call(name: str, item: Any) -> str:
    if not callable(item) or (inspect.isclass(item) and not parameters(item)):
        return name

    def plain(parameter: inspect.Parameter) -> inspect.Parameter:
        """With no annotation, and no default whose repr is long or differs from run to run."""
        default = parameter.default
        simple = default is parameter.empty or isinstance(default, str | int | float | tuple | None)
        return parameter.replace(annotation=parameter.empty, default=default if simple else ...)

    return name + str(inspect.Signature([plain(each) for each in parameters(item)])).replace("=Ellipsis", "=...")


def _as_list(text: str) -> str:
    """Each entry is a line of `names : type`, and then its indented description."""
    items = []
    for entry in re.split(r"\n(?=\S)", text):
        first, _, description = entry.partition("\n")
        name, _, kind = first.partition(" : ")
        head = f"- `{name}`" + (f" ({kind})" if kind else "")
        description = textwrap.indent(textwrap.dedent(description), "  ").strip()
        items.append(f"{head}: {description}" if description else head)
    return "\n".join(items)


def _body(item: Any) -> list[str]:
    paragraphs = []
    for heading, text in sections(item).items():
        if heading:
            paragraphs.append(f"**{heading}**")
        if heading == "Examples":
            text = re.sub(r"^>>>.*(\n.+)*", lambda found: f"```pycon\n{found[0]}\n```", text, flags=re.MULTILINE)
        paragraphs.append(_as_list(text) if heading in LISTS else text)
    return paragraphs


def reference() -> str:
    paragraphs = [INTRODUCTION]
    for module in (core, dashboard):
        links = ", ".join(f"[`{name}`](#{name.lower()})" for name in public_names(module))
        paragraphs.append(f"**`{module.__name__}`:** {links}")
    for module in (core, dashboard):
        paragraphs.append(f"## {module.__name__}")
        for name, item in public_names(module).items():
            paragraphs.append(f"### {name}")
            if (call := _call(name, item)) != name:
                paragraphs.append(f"`{call}`")
            paragraphs += _body(item)
            for member_name, member in members(item).items():
                paragraphs += [f"#### `{_call(f'{name}.{member_name}', member)}`", *_body(member)]
    return "\n\n".join(paragraphs) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
