"""The examples in the README and the docs run as written."""

import re
import shlex
from pathlib import Path

import pytest

import maxmix_core
from maxmix_core.cli.main import main

ROOT = Path(__file__).parents[1]


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / name).read_text("utf-8"), re.DOTALL)


def test_the_readmes_python_finds_the_samples_true_a():
    (example,), found = blocks("README.md", "python"), {}
    exec(example, found)
    low, high = found["fit"].interval
    assert low <= found["network"].truth["a"] <= high


def test_the_references_python_runs(capsys):
    exec(blocks("docs/reference.md", "python")[0], {})
    assert "The data reject a = 0.20" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["README.md", "docs/reference.md", "docs/depths.md"])
def test_the_commands_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [line for block in blocks(name, "sh") for line in block.splitlines()]
    codes = [main(shlex.split(line)[1:]) for line in lines if line.startswith("maxmix ")]
    assert set(codes) == {0}


@pytest.mark.parametrize("name", maxmix_core.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(maxmix_core, name).__doc__
    assert f"`{name}" in (ROOT / "docs" / "reference.md").read_text("utf-8")


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
