"""The README, the guides and the command reference print what they show, and their links hold."""

import re

import pytest

from pages import as_a_clone, run_steps, steps_of
from running_daemon import ROOT, run

README = ROOT / "README.md"
PAGES = [README, ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
GUIDES = re.findall(r"\((docs/.*?)\)", README.read_text().split("**Guides**")[1].split("**")[0])
MOST_WORDS = 26_000


def check_page(steps, folder, setup=""):
    def without_times(output):
        return re.sub(r"^seconds .*", "seconds", output, flags=re.M)

    assert steps
    for step, output in zip(steps, run_steps(steps, as_a_clone(folder), setup), strict=True):
        if step.output is not None:
            assert without_times(output) == without_times(step.output), step.command


@pytest.fixture(scope="module")
def set_up(tmp_path_factory):
    """Follows the README, and returns the lines that it says to repeat in a new shell."""
    folder = tmp_path_factory.mktemp("readme")
    steps = [step for step in steps_of(README) if not step.command.startswith("scripts/test")]
    check_page(steps, folder)
    again = [step.command for step in steps if step.command.startswith(("export ", "source "))]
    return "\n".join([f"cd '{folder}'", *again, "cd - >/dev/null"])


def test_ci_runs_the_readmes_test_command():
    assert "\nscripts/test " in README.read_text()
    assert "\nstep scripts/test\n" in (ROOT / ".ci/run").read_text()


@pytest.mark.parametrize("page", [*GUIDES, "docs/command-line.md", "docs/python.md"])
def test_a_page_prints_what_it_shows(page, set_up, tmp_path):
    check_page(steps_of(ROOT / page), tmp_path, set_up)


def test_the_reference_has_an_example_of_every_command():
    listed = run("twohop", "--help").stdout.split("Subcommands:")[1]
    commands = set(re.findall(r"^  (\S+)", listed, re.M)) - {"neighbors"}
    sections = (ROOT / "docs/command-line.md").read_text().split("\n### ")[1:]
    examples = {section.split()[0]: section.partition("```")[2] for section in sections}
    assert set(examples) == commands
    for command, example in examples.items():
        assert re.search(rf"twohop (--json )?{command}\b", example), command


def test_every_flag_of_the_daemon_is_documented():
    flags = set(re.findall(r"^  (--[a-z-]+)", run("twohopd", "--help").stdout, re.M))
    documented = set(re.findall(r"--[a-z-]+", "".join(page.read_text() for page in PAGES[2:])))
    assert flags - documented == {"--version"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], path


def test_the_readme_links_every_page():
    assert {f"docs/{page.name}" for page in PAGES[2:]} <= set(
        re.findall(r"docs/[\w-]+\.md", README.read_text())
    )


def test_the_manual_stays_short():
    manual = [README, *PAGES[2:], *(ROOT / "docs/data").iterdir()]
    assert sum(len(page.read_text().split()) for page in manual) <= MOST_WORDS
