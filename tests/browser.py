"""Open a page from disk in headless Chromium, offline and at a phone's width."""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import unquote

import pytest

FRAME = """<!doctype html><meta charset="utf-8"><body>
<iframe src="%s" width="360" height="800" onload="look(this.contentDocument)"></iframe>
<script>
function look(page) {
  page.querySelectorAll("details").forEach(one => one.open = true);
  const all = (tag, name) => [...page.querySelectorAll(tag)].map(one => one.getAttribute(name));
  document.body.textContent = "SEEN" + JSON.stringify({
    images: all("img", "src"), links: all("a", "href"), ids: all("[id]", "id"),
    broken: [...page.images].filter(one => !one.naturalWidth).map(one => one.src),
    scripts: page.scripts.length, text: page.body.innerText,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  }) + "SEEN";
}
</script>"""
OFFLINE = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--allow-file-access-from-files",
    "--dump-dom",
]


def seen_in_browser(path):
    """What the page holds, once all its images have loaded and all its links are found to work."""
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        assert os.environ.get("CI") != "true", "CI must install chromium"
        pytest.skip("chromium is not on the PATH")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        frame = Path(folder) / "frame.html"
        frame.write_text(FRAME % path.as_uri())
        flags = [*OFFLINE, f"--user-data-dir={folder}", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        done = subprocess.run([browser, *flags, frame.as_uri()], capture_output=True, timeout=120)
    page = json.loads(html.unescape(re.search("SEEN({.*})SEEN", done.stdout.decode())[1]))
    assert (page["broken"], page["scripts"], page["overflow"]) == ([], 0, 0)
    for link in page["links"]:
        is_anchor = link.startswith("#")
        assert link[1:] in page["ids"] if is_anchor else (path.parent / unquote(link)).is_file()
    return page
