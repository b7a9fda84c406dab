import pytest


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run"], "'INPUT' を指定してください"),
        (["run", "a.xlsx", "--sed", "1"], "--sed というオプションはありません"),
        (["addin", "instal"], "値が正しくありません"),
        (["rnu"], "コマンドの書き方が正しくありません"),
    ],
)
def test_usage_errors_exit_2_in_japanese(xlvpa, arguments, words):
    ran = xlvpa("--lang", "ja", *arguments)
    assert ran.status == 2
    assert words in ran.err


@pytest.mark.parametrize("command", [[], ["run"], ["per-recruit"]])
def test_help_follows_the_language(xlvpa, command):
    assert "この説明を表示します" in xlvpa(*command, "-h", "--lang=ja").out
    assert "Show this help." in xlvpa(*command, "--help").out


def test_an_unknown_language(xlvpa):
    ran = xlvpa("run", "--lang", "fr")
    assert (ran.status, ran.err) == (2, "--lang is ja or en.\n")


def test_a_name_that_the_system_refuses_gives_no_traceback(xlvpa):
    ran = xlvpa("recruit", "x" * 5000 + ".csv")
    assert ran.status == 2
    assert ran.err
