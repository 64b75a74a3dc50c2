"""The examples in the manual and in the package's own docstring."""

import doctest
import re
from pathlib import Path

import pytest

import nestfloor

ROOT = Path(__file__).parents[2]
PAGES = {name: (ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/python.md")}


@pytest.mark.parametrize("name", [*PAGES, "nestfloor"])
def test_the_examples_show_real_output(name):
    text = "".join(re.findall(r"```pycon\n(.*?)```", PAGES[name], re.DOTALL)) if name in PAGES else nestfloor.__doc__
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted > 0 and outcome.failed == 0
