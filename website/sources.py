"""Gather the manual, the notebooks and the API reference into one folder for Sphinx.

Every page keeps its path in the repository, so the relative links between pages still work.
"""

import inspect
import json
import re
import shutil
from importlib import import_module
from os.path import relpath
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("cevm", "cevm.families", "cevm.walks", "cevm.mce", "cevm.analysis")
# These pages of the manual come first. The rest follow in alphabetical order.
_FIRST = (
    "guide",
    "examples",
    "costly-models",
    "api",
    "reliable",
    "auto",
    "benchmark",
    "walks",
    "referees",
)
# A block of code is matched too, so that nothing inside it is taken for a link.
_LINK = re.compile(r"```.*?```|\]\((?![a-z]+:)([^)#\s]*)(#[^)\s]*)?\)", re.DOTALL)


def write(path: Path, text: str) -> None:
    """Write a text file, and create its folder if necessary."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def copy(source: Path, target: Path) -> None:
    """Copy a file, and create the target's folder if necessary."""
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def notebooks() -> list[Path]:
    """The stored notebooks, in reading order."""
    return sorted(ROOT.glob("notebooks/*.ipynb"))


def _manual() -> list[Path]:
    rank = {name: index for index, name in enumerate(_FIRST)}
    return sorted(ROOT.glob("docs/*.md"), key=lambda p: (rank.get(p.stem, len(rank)), p.stem))


def _relink(text: str, page: Path, folder: Path) -> str:
    """Adapt a page's links to the site, and copy the files that they lead to."""

    def replace(match: re.Match[str]) -> str:
        name, anchor = match[1], match[2] or ""
        if name is None:
            return match[0]
        target = (page.parent / name).resolve() if name else page
        if target.suffix in (".md", ".ipynb"):
            # Jupyter keeps capitals and punctuation in an anchor, and MyST does not.
            slug = re.sub(r"[^#\w-]", "", anchor.lower())
            return f"]({name}{slug})"
        if target == ROOT / "notebooks":
            return f"]({relpath(target / 'index.md', page.parent)})"
        if not target.is_file():
            # Sphinx reports a broken link. Text such as f[i](x) in a formula is left alone.
            return match[0]
        if target.suffix in (".png", ".svg"):
            copy(target, folder / target.relative_to(ROOT))
            return match[0]
        copy(target, folder / "_extra" / target.relative_to(ROOT))
        return match[0] + "{.external}"

    return _LINK.sub(replace, text)


def _toctree(entries: list[str], options: str) -> str:
    return "\n".join(["", "```{toctree}", options, "", *entries, "```", ""])


def _notebook(path: Path, folder: Path) -> None:
    notebook = json.loads(path.read_text(encoding="utf-8"))
    prose = [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"]
    for cell in prose:
        cell["source"] = _relink("".join(cell["source"]), path, folder)
    prose[0]["source"] += f"\n\n[Download this notebook]({path.name}){{.external}} to run it."
    write(folder / "notebooks" / path.name, json.dumps(notebook))
    # The PDF links to the notebook files themselves.
    copy(path, folder / "_extra" / "notebooks" / path.name)


def _reference(folder: Path) -> None:
    """Write a page for each public name, under the first package that exports it."""
    homes: dict[int, str] = {}
    for package in PACKAGES:
        module = import_module(package)
        listed, pages = [], []
        for name in module.__all__:
            member, full = getattr(module, name), f"{package}.{name}"
            if not callable(member):
                continue
            listed.append(f"   ~{homes.setdefault(id(member), full)}")
            if homes[id(member)] != full:
                continue
            directive = f".. autofunction:: {full}\n"
            if inspect.isclass(member):
                directive = f".. autoclass:: {full}\n   :members:\n"
                if not issubclass(member, BaseException):
                    directive += "   :inherited-members: tuple, str\n"
            # The kind keeps `Estimate` and `estimate` apart where file names ignore case.
            page = f"{full}-class" if inspect.isclass(member) else full
            pages.append(f"   {page}")
            write(folder / "reference" / f"{page}.rst", f"{name}\n{'=' * len(name)}\n\n{directive}")
        lines = [package, "=" * len(package), "", f".. automodule:: {package}", ""]
        lines += [".. currentmodule:: None", ""]
        lines += [".. autosummary::", "   :nosignatures:", "", *listed, ""]
        lines += [".. toctree::", "   :hidden:", "", *pages, ""]
        write(folder / "reference" / f"{package}.rst", "\n".join(lines))


def gather(folder: Path, output: Path) -> None:
    """Fill `folder` with every page. Its subfolder `_extra` is published unchanged."""
    pages = ROOT / "website" / "pages"
    shutil.copytree(pages, folder, dirs_exist_ok=True)
    top = sorted(ROOT.glob("*.md"))
    for page in (*top, *_manual()):
        text = _relink(page.read_text(encoding="utf-8"), page, folder)
        write(folder / page.relative_to(ROOT), text)
    for path in notebooks():
        _notebook(path, folder)
    _reference(folder)
    copy(output / "companion.pdf", folder / "_extra" / "output" / "companion.pdf")

    groups = {
        "Manual": ["Overview <README>", *(f"docs/{page.stem}" for page in _manual())],
        "The mathematics": ["notebooks/index", "ledger", "explorer"],
        "API reference": [f"reference/{package}" for package in PACKAGES],
        "Project": [page.stem for page in top if page.stem != "README"],
    }
    contents = {
        "index.md": "".join(_toctree(v, f":hidden:\n:caption: {k}") for k, v in groups.items()),
        "notebooks/index.md": _toctree([path.stem for path in notebooks()], ":maxdepth: 1"),
    }
    for name, tree in contents.items():
        write(folder / name, (pages / name).read_text(encoding="utf-8") + tree)
