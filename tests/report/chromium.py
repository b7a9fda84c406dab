"""Headless Chromium, driven by its DevTools protocol over a pipe."""

import base64
import json
import os
import shutil
import subprocess
from contextlib import contextmanager

from tests.outside_programs import required

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --remote-debugging-pipe"
)


class Browser:
    def __init__(self, process, folder):
        self.process, self.folder, self.events, self.session = process, folder, [], {}
        self.unread = b""
        self.call("Browser.grantPermissions", permissions=["clipboardReadWrite"])
        saving = {"behavior": "allow", "downloadPath": str(folder), "eventsEnabled": True}
        self.call("Browser.setDownloadBehavior", **saving)
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)
        self.call("Page.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def wait_for(self, wanted):
        while not (found := next(filter(wanted, self.events), None)):
            more = self.process.stdout.read1()
            assert more, "Chromium has stopped"
            *whole, self.unread = (self.unread + more).split(b"\0")
            self.events += map(json.loads, whole)
        self.events.remove(found)
        return found

    def call(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        return self.wait_for(lambda event: "id" in event)["result"]

    def open(self, html, *, scripts=True):
        (page := self.folder / "page.html").write_text(html, encoding="utf-8")
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        self.wait_for(lambda event: event.get("method") == "Page.loadEventFired")

    def run(self, script):
        options = {"returnByValue": True, "awaitPromise": True, "userGesture": True}
        answer = self.call("Runtime.evaluate", expression=script, **options)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def download(self, script):
        self.run(script)
        begun = self.wait_for(lambda event: event.get("method") == "Browser.downloadWillBegin")
        done = {"guid": begun["params"]["guid"], "state": "completed"}
        self.wait_for(lambda event: done.items() <= event.get("params", {}).items())
        return self.folder / begun["params"]["suggestedFilename"]

    def pdf(self):
        return base64.b64decode(self.call("Page.printToPDF", preferCSSPageSize=True)["data"])


@contextmanager
def chromium(folder):
    found = os.name == "posix" and (shutil.which("chromium") or shutil.which("chromium-browser"))
    command = [required(found or None, "Chromium"), *_FLAGS.split(), f"--user-data-dir={folder}/me"]
    command += ["--no-sandbox"] * (os.geteuid() == 0)
    # Chromium reads its commands from file 3, and answers on 4.
    piped = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", *command]
    with subprocess.Popen(piped, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Browser(process, folder)
        finally:
            process.terminate()
