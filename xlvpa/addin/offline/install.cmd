{% set short = python.replace(".", "") %}
@echo off
rem Finds the right Python, and lets it run files\installer.py.
setlocal DisableDelayedExpansion
pushd "%~dp0" >nul 2>nul
set status=1
if not exist files\installer.py goto incomplete
{% set candidates = [
    '"%LOCALAPPDATA%\\Programs\\Python\\Python' ~ short ~ '\\python.exe"',
    '"%ProgramFiles%\\Python' ~ short ~ '\\python.exe"',
    'python.exe',
    'py.exe -' ~ python,
] %}
{% for candidate in candidates %}

{{ candidate }} -I files\installer.py {{ python }} >nul 2>nul
if not "%errorlevel%"=="0" goto not{{ loop.index }}
{{ candidate }} -I files\installer.py
set status=%errorlevel%
goto end
:not{{ loop.index }}
{% endfor %}

echo Python {{ python }} の 64 ビット版が見つかりません。
echo ほかの版や、Microsoft Store の Python は使えません。
echo README.txt の手順で Python を入れてから、もう一度実行してください。
echo.
echo Python {{ python }}, 64-bit, was not found.
echo Another version will not do, nor will Python from the Microsoft Store.
echo Install it as README.txt says, and run this again.
goto end

:incomplete
echo files フォルダーがありません。zip は、すべて展開してから実行してください。
echo The folder "files" is missing. If this is in a zip file, extract all of it first.

:end
popd
pause
exit /b %status%
