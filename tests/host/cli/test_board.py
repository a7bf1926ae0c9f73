from pathlib import Path

from suntilt.cli.board import _Display


def test_it_explains_itself_without_micropython(cli, monkeypatch):
    monkeypatch.setattr("suntilt.cli.board.micropython_command", lambda: None)
    assert "needs MicroPython" in cli("board").refusal


def test_it_does_not_take_another_file_for_a_flash_image(cli, micropython):
    Path("notes.txt").write_text("precious")
    assert "not a flash image" in cli("board", "--flash", "notes.txt").refusal
    assert Path("notes.txt").read_text() == "precious"


def test_a_flat_panel_is_shown_without_a_minus_sign(capsys):
    _Display._print(-0.0)
    assert capsys.readouterr().err == "The panel is at 0.0°.\n"
