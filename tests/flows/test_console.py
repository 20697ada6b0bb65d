from decimal import Decimal
from itertools import count
from types import SimpleNamespace

from flows.printing import console


def test_text_is_never_markup_or_a_terminal_code(capsys):
    console.say("[bold]x[/nope] :smile: \x1b[2J")
    console.print_table(["[red]Hotel"], [["[/b]"]])
    printed = capsys.readouterr().out
    assert "[bold]x[/nope] :smile: ?[2J" in printed
    assert "[red]Hotel" in printed
    assert "[/b]" in printed


def test_a_pipe_gets_whole_rows(capsys):
    console.print_table(["Hotel", "Cost"], [["x" * 150, "1,234,567"]])
    assert capsys.readouterr().out.splitlines()[-1].split() == ["x" * 150, "1,234,567"]


def test_figures():
    assert console.figure(Decimal("-1234.56")) == "-1,235"
    assert console.figure(-0.2) == "0"
    assert console.figure(None) == "-"


def test_progress_in_a_log_is_plain_lines(capsys, monkeypatch):
    monkeypatch.setattr(console, "time", SimpleNamespace(monotonic=count(step=60).__next__))
    with console.progress("Planning", 2) as bar:
        bar.advance("A: planned")
    assert capsys.readouterr() == ("", "Planning...\nPlanning (1 of 2 done): A: planned\n")
