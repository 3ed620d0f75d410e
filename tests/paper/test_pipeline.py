import csv
import json
import os
import platform
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from cevm import InputError
from cevm.paper.claims import cgk_exponential
from cevm.paper.derivations import DERIVATIONS
from cevm.paper.derivations.notebooks import SECTIONS
from cevm.paper.errors import VerdictError
from cevm.paper.exhibits import TABLES
from cevm.paper.notation import number, with_error
from cevm.paper.pipeline import rules
from cevm.paper.pipeline.check import differences
from cevm.paper.pipeline.folder import prepare
from cevm.paper.pipeline.graph import all_targets
from cevm.paper.store import Store
from cevm.paper.typst.data import document_data
from cevm.sims.common.arithmetic import arithmetic_fingerprint
from cevm.sims.common.settings import Settings

TARGETS = all_targets()
BY_KEY = {(target.kind, target.name): target for target in TARGETS}


@pytest.fixture
def stored(tmp_path, checkout):
    shutil.copytree(checkout / "output" / "results", tmp_path / "results")
    return tmp_path


@pytest.fixture(scope="module")
def built(tmp_path_factory, checkout):
    folder = tmp_path_factory.mktemp("a folder")
    shutil.copytree(checkout / "output" / "results", folder / "results")
    for target in TARGETS:
        if target.kind in ("figure", "table", "document"):
            target.build(folder, Settings())
    return folder


def test_figures_and_the_pdf_are_byte_for_byte_repeatable(built):
    for target in (BY_KEY["figure", "pareto"], BY_KEY["document", "companion"]):
        before = [(built / name).read_bytes() for name in target.outputs]
        target.build(built, Settings())
        assert [(built / name).read_bytes() for name in target.outputs] == before
        assert before[0].startswith(b"%PDF")


def test_tables_are_rectangular_and_carry_the_exact_values(built):
    for path in (built / "tables").glob("*.csv"):
        assert (
            len({len(row) for row in csv.reader(path.read_text(encoding="utf-8").splitlines())})
            == 1
        )
        assert path.with_suffix(".tex").read_text(encoding="utf-8").isascii()
    rows = csv.DictReader(
        (built / "tables" / "pareto.csv").read_text(encoding="utf-8").splitlines()
    )
    row = next(row for row in rows if float(row["gamma"]) == 1e6)
    assert float(row["vm"]) == pytest.approx(0.2984363135)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX, which .ci/run installs")
def test_every_table_compiles_in_a_plain_article_and_fits_its_page(built):
    tables = sorted((built / "tables").glob("*.tex"))
    lines = [
        r"\documentclass{article}\usepackage{amsmath,amssymb,booktabs,graphicx,longtable}",
        r"\begin{document}",
        *(rf"\input{{tables/{table.name}}}\clearpage" for table in tables),
        r"\end{document}",
    ]
    (built / "article.tex").write_text("\n".join(lines), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "article.tex"]
    run = subprocess.run(command, cwd=built, capture_output=True, encoding="latin-1")
    assert run.returncode == 0, run.stdout[-1500:]
    assert len(tables) == len(TABLES)
    assert re.findall("Overfull.*", run.stdout) == []


def test_the_links_of_the_pdf_lead_to_headings_of_the_stored_notebooks(built, checkout):
    links = set(re.findall(rb"/URI ?\((\.\./[^)]+)\)", (built / "companion.pdf").read_bytes()))
    assert set(SECTIONS) == set(DERIVATIONS)
    assert len(links) > 20
    for link in links:
        path, _, anchor = link.decode().partition("#")
        cells = json.loads((checkout / "output" / path).read_bytes())["cells"]
        prose = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        assert anchor in [title.replace(" ", "-") for title in re.findall("(?m)^#+ (.+)", prose)]


def test_every_step_that_claims_something_links_to_a_record(built):
    store = Store(built, [target.name for target in TARGETS])
    unlinked = [
        f"{name}/{key}"
        for name, derivation in document_data(store)["derivations"].items()
        for key, step in derivation["steps"].items()
        if step["record"] is None and step["label"] != "definition"
    ]
    assert unlinked == []


def test_each_target_comes_after_its_inputs():
    made = set()
    for target in TARGETS:
        assert set(target.inputs) <= made
        made |= set(target.outputs)


def test_a_change_to_one_experiment_reaches_only_what_reads_it(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    direct = re.findall(r"^(\S+).*: .*sims/cgk/prop_5_1\.py", rules.makefile(), re.MULTILINE)
    assert direct == ["$(OUT)/results/prop_5_1.json"]
    readers = {t.name for t in TARGETS if t.kind == "figure" and "prop_5_1" in t.needs}
    assert readers == {"pareto"}
    assert "analysis/exact/convolution.py" in rules.sources(
        [checkout / "sims" / "cgk" / "prop_5_1.py"]
    )


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_a_dry_run_lists_what_depends_on_a_missing_result(checkout, tmp_path, monkeypatch):
    monkeypatch.chdir(checkout)
    (tmp_path / "rules.mk").write_text(rules.makefile(), encoding="utf-8")
    outputs = [tmp_path / name for target in TARGETS for name in target.outputs]
    for path in outputs:
        path.parent.mkdir(exist_ok=True)
        path.touch()
    (tmp_path / "results" / "prop_5_1.json").unlink()
    goals = [str(path.relative_to(tmp_path.parent)) for path in outputs]
    command = ["make", "-n", "-f", tmp_path / "rules.mk", f"OUT={tmp_path.name}", *goals]
    printed = subprocess.check_output(
        [*command, f"VPATH={checkout}"], cwd=tmp_path.parent, env=os.environ | {"MAKEFLAGS": ""}
    )
    due = {(target.kind, target.name) for target in rules.due_targets(printed.decode())}
    assert {("experiment", "prop_5_1"), ("figure", "pareto"), ("document", "companion")} <= due
    assert not {("experiment", "prop_4_1"), ("figure", "pilot")} & due


def test_an_undeclared_result_cannot_be_read(stored):
    with pytest.raises(LookupError, match="not declared"):
        Store(stored, ["prop_4_1"]).experiment("prop_4_2")


def test_an_unexpected_verdict_fails_the_build(stored, monkeypatch):
    claim = replace(cgk_exponential.CLAIMS[0], expected="refuted")
    monkeypatch.setattr(cgk_exponential, "CLAIMS", (claim,))
    with pytest.raises(VerdictError, match="is confirmed, not refuted"):
        BY_KEY["verdicts", "cgk_exponential"].build(stored, Settings())


@pytest.mark.parametrize(("factor", "count"), [(1 + 1e-9, 0), (1 + 1e-4, 1)])
def test_builds_are_compared_within_the_tolerance(stored, checkout, factor, count):
    path = stored / "results" / "prop_4_1.json"
    document = json.loads(path.read_text(encoding="utf-8"))
    document["measurements"][0]["log_estimate"] *= factor
    path.write_text(json.dumps(document), encoding="utf-8")
    assert len(differences(checkout / "output", stored)) == count


def changed_auto(folder, arithmetic, **factors):
    path = folder / "results" / "open_auto.json"
    document = json.loads(path.read_bytes())
    document["provenance"]["arithmetic"] = arithmetic or document["provenance"]["arithmetic"]
    first = document["measurements"][0]
    first["log_estimate"] += factors.pop("standard_errors", 0) * first["relative_error"]
    first.update({key: first[key] * factor for key, factor in factors.items()})
    path.write_bytes(json.dumps(document).encode())
    return folder


@pytest.mark.parametrize(
    ("arithmetic", "change", "count"),
    [
        ("another", {"standard_errors": 2, "relative_error": 1.4, "effective_size": 0.97}, 0),
        ("another", {"standard_errors": 8}, 1),
        ("another", {"effective_size": 0.25}, 1),
        ("another", {"log_exact": 1.0001}, 1),
        ("another", {"n_samples": 2}, 1),
        (None, {"standard_errors": 2}, 1),
    ],
)
def test_only_another_arithmetic_may_move_an_adaptive_run_and_only_by_chance(
    stored, checkout, arithmetic, change, count
):
    assert (
        len(differences(checkout / "output", changed_auto(stored, arithmetic, **change))) == count
    )


def test_the_fingerprint_tells_another_blas_kernel_apart():
    if platform.machine() not in ("x86_64", "AMD64") or sys.platform == "darwin":
        pytest.skip("needs OpenBLAS on x86-64")
    code = "from cevm.sims.common.arithmetic import *; print(arithmetic_fingerprint())"
    older = os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}
    found = subprocess.check_output([sys.executable, "-c", code], env=older).decode().strip()
    assert len(found) == len(arithmetic_fingerprint())
    assert found != arithmetic_fingerprint()


def test_a_missing_result_is_a_difference(stored, checkout):
    (stored / "results" / "prop_4_1.json").unlink()
    assert "prop_4_1" in differences(checkout / "output", stored)[0]


def test_an_earlier_build_may_be_replaced_but_not_a_strangers_file(stored):
    (stored / "companion.pdf").write_text("an earlier build", encoding="utf-8")
    prepare(stored, TARGETS)
    (stored / "results" / "prop_4_1.json").write_text("{}", encoding="utf-8")
    with pytest.raises(InputError, match="not written by cevm"):
        prepare(stored, TARGETS)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (number(1e300), "10^{300}"),
        (number(364_700, 3), r"3.65 \times 10^{5}"),
        (number(9.9996, 4), "10.00"),
        (number(-0.5), "-0.5"),
        (with_error(20.20816, 0.00163), "20.2082(16)"),
        (with_error(2.256e6, 1.2e4), r"2.256(12) \times 10^{6}"),
    ],
)
def test_notation(shown, expected):
    assert shown == expected
