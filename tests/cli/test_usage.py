import pytest


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run"], "'INPUT' を指定してください"),
        (["run", "a.xlsx", "--sed", "1"], "--sed というオプションはありません"),
        (["addin", "instal"], "値が正しくありません"),
        (["rnu"], "候補: xlvpa run"),
        (["run", "a", "b"], "コマンドの書き方が正しくありません"),
        (["将来予測と"], "xlvpa project"),
        (["run", "a.xlsx", "--set", "調整係数=1"], "調整係数 β（project.beta）"),
        (["run", "a.xlsx", "--set", "catch_equasion=1"], "漁獲方程式（catch_equation）"),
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


def test_the_help_leads_with_the_yearly_routine_and_groups_the_analyses(xlvpa):
    words = xlvpa("--lang", "en", "--help").out
    order = ["Every year:", "\n  assess ", "\n  run ", "Reference points and ABC:", "\n  project "]
    assert [words.index(part) for part in order] == sorted(map(words.index, order))
