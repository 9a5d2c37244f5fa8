"""A function or class as Markdown: its heading, its signature and its numpydoc docstring.

nbdev's own `show_doc` garbles numpydoc sections, spells out type aliases and lists a cell's definitions
last first. Reading the source avoids all three, and the notebook need not run.
"""

import ast
import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from cotpi.estimands import Estimand

Definition = ast.FunctionDef | ast.ClassDef

SIGNATURE_WIDTH = 80  # characters that fit in the page's column
SECTION_TITLE = re.compile(r"^(\S.*)\n-{3,}\n", re.MULTILINE)
SECTIONS_OF_ENTRIES = {"Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns", "See Also"}
CODE_OR_STRING = re.compile(r'`[^`]+`|"[^"\s]+"')
EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)


def parameters(arguments: ast.arguments) -> list[str]:
    """Each parameter as the source gives it, such as `level: int = 3`."""

    def show(argument: ast.arg, default: ast.expr | None) -> str:
        if default is None:
            return ast.unparse(argument)
        return f"{ast.unparse(argument)} = {ast.unparse(default)}"

    positional = arguments.posonlyargs + arguments.args
    no_defaults = [None] * (len(positional) - len(arguments.defaults))
    shown = list(map(show, positional, no_defaults + arguments.defaults))
    if arguments.posonlyargs:
        shown.insert(len(arguments.posonlyargs), "/")
    if arguments.vararg:
        shown.append(f"*{ast.unparse(arguments.vararg)}")
    elif arguments.kwonlyargs:
        shown.append("*")
    shown += map(show, arguments.kwonlyargs, arguments.kw_defaults)
    if arguments.kwarg:
        shown.append(f"**{ast.unparse(arguments.kwarg)}")
    return shown


def function_signature(node: ast.FunctionDef) -> str:
    """The `def` line, with one parameter to a line if it is long."""
    returns = f" -> {ast.unparse(node.returns)}" if node.returns else ""
    shown = parameters(node.args)
    signature = f"def {node.name}({', '.join(shown)}){returns}"
    if len(signature) > SIGNATURE_WIDTH:
        lines = "".join(f"    {parameter},\n" for parameter in shown)
        signature = f"def {node.name}(\n{lines}){returns}"
    decorators = {ast.unparse(decorator) for decorator in node.decorator_list}
    if decorators & {"property", "cached_property"}:
        return f"@property\n{signature}"
    if "classmethod" in decorators:
        return f"@classmethod\n{signature}"
    return signature


def class_signature(node: ast.ClassDef) -> str:
    """The `class` line, with the public fields and the constructor."""
    bases = ", ".join(ast.unparse(base) for base in node.bases)
    lines = [f"class {node.name}({bases}):" if bases else f"class {node.name}:"]
    for member in node.body:
        if isinstance(member, ast.AnnAssign) and not ast.unparse(member.target).startswith("_"):
            lines.append(f"    {ast.unparse(member)}")
        elif isinstance(member, ast.FunctionDef) and member.name == "__init__":
            lines.append(textwrap.indent(function_signature(member), "    "))
    return "\n".join(lines)


def is_options(symbol: Any) -> bool:
    """Whether this is a dataclass that users make, as opposed to a result whose fields they read."""
    return dataclasses.is_dataclass(symbol) and (
        issubclass(symbol, Estimand) or "Parameters\n" in symbol.__doc__
    )


def arguments_of(symbol: Any) -> dict[str, inspect.Parameter]:
    """The arguments that a call can name, with their defaults and without their types."""
    fields = dataclasses.fields(symbol) if dataclasses.is_dataclass(symbol) else ()
    factories = {field.name: field.default_factory for field in fields if callable(field.default_factory)}
    arguments = {}
    for name, argument in inspect.signature(symbol).parameters.items():
        if name != "self" and argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            default = factories[name]() if name in factories else argument.default
            arguments[name] = argument.replace(annotation=argument.empty, default=default)
    return arguments


def call_signature(symbol: type) -> str:
    """How to make an instance. Unlike the source, this shows inherited fields, and which need a keyword."""
    arguments = list(arguments_of(symbol).values())
    signature = f"{symbol.__name__}{inspect.Signature(arguments)}"
    if len(signature) <= SIGNATURE_WIDTH:
        return signature
    shown = [str(argument) for argument in arguments]
    kinds = [argument.kind for argument in arguments]
    if inspect.Parameter.KEYWORD_ONLY in kinds:
        shown.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    lines = "".join(f"    {argument},\n" for argument in shown)
    return f"{symbol.__name__}(\n{lines})"


def read_entries(section: str) -> Iterator[tuple[str, str, str]]:
    """Yield the names, type and description in each of numpydoc's `name : type` entries."""
    for entry in re.split(r"\n(?=\S)", section.strip()):
        header, _, description = entry.partition("\n")
        names, _, kind = header.partition(" : ")
        yield names, kind, textwrap.dedent(description).strip()


def entry_as_markdown(term: str, kind: str, description: str) -> str:
    """An item of a definition list."""
    if kind:
        term += f" [{kind}]{{.kind}}"
    if description:
        term += f"\n:   {textwrap.indent(description, '    ').strip()}"
    return CODE_OR_STRING.sub(as_code, term)


def default_sentences(names: list[str], arguments: dict[str, inspect.Parameter]) -> Iterator[str]:
    """Say of each of an entry's arguments what its default is, or that it has none."""
    for name in names:
        if name in arguments:
            default = arguments[name].default
            value = repr(default).replace("'", '"')
            if default is inspect.Parameter.empty:
                yield "Required." if len(names) == 1 else f"`{name}` is required."
            else:
                yield f"Default: `{value}`." if len(names) == 1 else f"`{name}` defaults to `{value}`."


def arguments_as_markdown(section: str, owner: str, symbol: Any) -> Iterator[str]:
    """Yield the entries of a public Parameters section. Every argument gets an anchor and its default."""
    arguments, entries = arguments_of(symbol), list(read_entries(section))
    described = {name for names, _, _ in entries for name in names.split(", ")}
    entries += [(name, "", "") for name in arguments if name not in described]
    for header, kind, description in entries:
        names = header.split(", ")
        terms = [
            f"[`{name}`](#{owner}-{name}){{#{owner}-{name} .argument}}" if name in arguments else f"`{name}`"
            for name in names
        ]
        if defaults := " ".join(default_sentences(names, arguments)):
            description += f"\n[{defaults}]{{.default}}"
        yield entry_as_markdown(", ".join(terms), kind, description)


def as_code(match: re.Match[str]) -> str:
    """Set a value such as "drop" as code, or its quotes would be curled."""
    return f"`{match[0].strip('`')}`"


def docstring_as_markdown(docstring: str, name: str, symbol: Any) -> str:
    summary, *sections = SECTION_TITLE.split(docstring)
    parts = [summary]
    for title, section in zip(sections[::2], sections[1::2], strict=True):
        parts.append(f"**{title}**")
        if title == "Parameters" and symbol is not None:
            parts += arguments_as_markdown(section, name, symbol)
        elif title in SECTIONS_OF_ENTRIES:
            parts += [entry_as_markdown(f"`{names}`", *rest) for names, *rest in read_entries(section)]
        else:
            parts.append(section)
    return EXAMPLE.sub(r"```python\n\g<0>\n```", "\n\n".join(parts))


def document(node: Definition, name: str, symbol: Any, level: int = 3) -> Iterator[str]:
    """Yield the heading, signature and docstring of a definition, then those of its public methods.

    `symbol` is the object that users import, or None if the definition is private.
    """
    if isinstance(node, ast.FunctionDef):
        signature = function_signature(node)
    else:
        signature = call_signature(symbol) if is_options(symbol) else class_signature(node)
    classes = ".definition .private" if symbol is None else ".definition"
    yield f"{'#' * level} `{name}` {{{classes}}}"
    docstring = docstring_as_markdown(ast.get_docstring(node) or "", name, symbol)
    yield f"::: {{.docstring}}\n```python\n{signature}\n```\n\n{docstring}\n\n:::"
    if isinstance(node, ast.ClassDef):
        for method in public_definitions(node.body):
            yield from document(
                method, f"{name}.{method.name}", getattr(symbol, method.name, None), level + 1
            )


def public_definitions(body: list[ast.stmt]) -> list[Definition]:
    return [node for node in body if isinstance(node, Definition) and not node.name.startswith("_")]
