"""The real VS Code workbench, served by code-server on loopback and shown in a headless Chromium."""

import contextlib
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import quote, urlencode

import platformdirs

HERE = Path(__file__).parent
EXTENSION = HERE.parents[1] / "editors" / "vscode"
CACHE = platformdirs.user_cache_path("qtlang-editor-tests")
PATIENCE = 90  # Seconds.
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
SERVER_FLAGS = ["--bind-addr=127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-proxy"]
QUIET = {
    "chat.disableAIFeatures": True,
    "extensions.autoCheckUpdates": False,
    "files.autoSave": "off",
    "git.enabled": False,
    "json.schemaDownload.enable": False,
    "security.workspace.trust.startupPrompt": "never",
    "telemetry.telemetryLevel": "off",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.startupEditor": "none",
    "editor.minimap.enabled": False,
    "terminal.integrated.gpuAcceleration": "off",  # So that a terminal's text is in the page.
}


def run(command, **options):
    """These commands say much, which matters only if they fail."""
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert done.returncode == 0, done.stdout


def install():
    """The folder of the tools, which are installed once for each version of the script and of Python."""
    script = HERE / "install_workbench.sh"
    tools = CACHE / f"{hashlib.sha256(script.read_bytes()).hexdigest()[:12]}-{sys.implementation.cache_tag}"
    if not (tools / "complete").exists():
        tools.mkdir(parents=True, exist_ok=True)
        run(["sh", script, sys.executable], cwd=tools)
        (tools / "complete").touch()
    return tools


def node(tools):
    return tools / "node" / "bin" / "node"


def chromium():
    """The one that CHROMIUM_COMMAND names, or the one on the path. Where there is none, Debian's is installed."""
    name = os.environ.get("CHROMIUM_COMMAND", "chromium")
    if name == "chromium" and not shutil.which(name) and shutil.which("apt-get"):
        privileged = ["sudo"] if os.geteuid() else []
        run([*privileged, "apt-get", "update", "-qq"])
        run([*privileged, "apt-get", "install", "-y", "-qq", "chromium"])
    found = shutil.which(name)
    assert found, f"there is no {name}: install Chromium, or name it in CHROMIUM_COMMAND"
    return found


def pack(scratch):
    """Packs a copy with the manual's command, so that nothing is left in the checkout."""
    ignored = shutil.ignore_patterns("node_modules", "dist", "*.vsix")
    copy = shutil.copytree(EXTENSION, scratch / "extension", ignore=ignored)
    run(["npm", "run", "package"], cwd=copy)
    shutil.rmtree(copy / "node_modules")  # The package must do without them.
    return copy / "qtlang.vsix"


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return result


def write_settings(path, settings):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(settings))


@contextlib.contextmanager
def serve(tools, vsix, home, programs):
    """Installs the extension and yields the workbench's address. `programs` is put on its PATH."""
    command = [node(tools), tools / "node_modules/code-server/out/node/entry.js", f"--config={home}/config.yaml"]
    command += [f"--user-data-dir={home}/data", f"--extensions-dir={home}/extensions"]
    environment = {
        "EXTENSIONS_GALLERY": "{}",
        "HOME": str(home),
        "LANG": "C.UTF-8",
        "PATH": os.defpath,
        "XDG_CACHE_HOME": str(platformdirs.user_cache_path()),  # The library need not be checked again.
    }
    # VS Code takes its PATH from a login shell.
    (home / ".profile").write_text(f"export PATH={shlex.quote(str(programs))}:$PATH\n")
    (home / "config.yaml").write_text("auth: none\n")
    write_settings(home / "data/User/settings.json", QUIET)
    run([*command, "--install-extension", vsix], env=environment, timeout=PATIENCE)
    log = home / "log"
    # The workbench offers a shell, so it must not outlive a test that is killed: its group ends when this pipe does.
    tethered = ["sh", "-c", '"$@" & read -r _; kill -KILL 0', "sh", *command, *SERVER_FLAGS]
    with (
        log.open("w") as output,
        subprocess.Popen(
            tethered, env=environment, stdin=subprocess.PIPE, stdout=output, stderr=output, start_new_session=True
        ),
    ):
        yield wait_for(lambda: re.search(r"listening on http://(127\.0\.0\.1:\d+)", log.read_text()))[1]


class Window:
    """A window on a folder. It starts untrusted, as any folder does that VS Code has not seen."""

    def __init__(self, page, address, folder, name):
        self.page, self.folder = page, folder
        payload = json.dumps([["openFile", f"vscode-remote://{address}{quote(str(folder / name))}"]])
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(f"http://{address}/?{urlencode({'folder': folder, 'payload': payload}, quote_via=quote)}")
        self.see(".view-line")
        self.see(".statusbar-item", "Restricted Mode")

    def see(self, selector, text=None):
        found = self.page.locator(f"{selector}:visible", has_text=text).first
        found.wait_for()
        return found

    def see_no(self, selector):
        self.page.locator(f"{selector}:visible").first.wait_for(state="detached")

    def pick(self, typed, label):
        row = self.page.locator(".quick-input-list .monaco-list-row:visible", has_text=label).first

        def is_offered():
            """The palette lists the commands that there were when it opened, and some come late."""
            self.page.keyboard.press("Escape")
            self.page.keyboard.press("F1")
            self.see(".quick-input-box input").fill(typed)
            self.page.wait_for_timeout(1000)
            return row.count()

        wait_for(is_offered)
        row.click()

    def command(self, title):
        self.pick(f">{title}", title)

    def go_to(self, line, column):
        self.pick(f":{line}:{column}", re.compile(f"line {line}", re.IGNORECASE))

    def hover(self, element, text):
        """The hover over an element, once it holds this text."""
        self.page.mouse.move(0, 0)
        self.page.keyboard.press("Escape")
        box = element.bounding_box()
        self.page.mouse.move(box["x"] + 4, box["y"] + box["height"] / 2, steps=3)
        return self.see(".monaco-hover", text)

    def trust(self):
        self.see(".statusbar-item", "Restricted Mode").click()
        self.see(".workspace-trust-editor .monaco-button", re.compile("^Trust(?! Parent)")).click()
        self.see(".workspace-trust-editor", "You trust this folder")
        self.page.get_by_label("Close Modal Editor").click()
