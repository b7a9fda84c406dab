"""What xlvpa's Basic calls. LibreOffice runs this in its own Python, which has no xlvpa."""

from typing import Any

from xlvpa_bridge import session


def call(name: str, *arguments: Any) -> Any:
    return session.call(name, arguments)


def press(key: str) -> str:
    return session.press(key)


def opened(document: Any) -> None:
    session.opened(document)


g_exportedScripts = (call, press, opened)
