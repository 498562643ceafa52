"""Opens result files in the real Chromium and the real ParaView, and returns what they show."""

import html
import json
import os
import re
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from programs import program

_CHROMIUM_FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]

# The pages allow no script but their own, so a page around them reads them.
_AROUND = """<!DOCTYPE html><meta charset="utf-8"><pre></pre>FRAMES<script>
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => ({
    title: page.title,
    heading: page.querySelector("h1").textContent,
    text: page.body.innerText,
    rows: [...page.querySelectorAll("tr")].map(row => [...row.cells].map(cell => cell.innerText)),
    pictures: Object.fromEntries([...page.images].map(image => [image.id, image.naturalWidth])),
    tags: [...new Set([...page.querySelectorAll("*")].map(element => element.localName))],
    addresses: [...page.querySelectorAll("[src], [href]:not([href^='#'])")].map(e => (e.src || e.href).slice(0, 14)),
    scripts: page.scripts.length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  })));
</script>"""

_PARAVIEW = """
import json, sys
from paraview import simple

def ranges(arrays):
    return {a.GetName(): a.GetRange(-1 if a.GetNumberOfComponents() > 1 else 0) for a in arrays}

seen = []
for path in sys.argv[1:]:
    reader, frames = simple.OpenDataFile(path), []
    reader.UpdatePipeline()
    warped = simple.WarpByVector(Input=reader) if "displacement_mm" in reader.PointData.keys() else reader
    steps = getattr(reader, "TimestepValues", None) or 0
    for step in [steps] if isinstance(steps, (int, float)) else list(steps):
        reader.UpdatePipeline(step)
        warped.UpdatePipeline(step)
        frames.append({
            "step": step,
            "points": ranges(reader.PointData),
            "cells": ranges(reader.CellData),
            "field": {name: low for name, (low, _) in ranges(reader.FieldData).items()},
            "bounds": reader.GetDataInformation().GetBounds(),
            "warped_bounds": warped.GetDataInformation().GetBounds(),
        })
    seen.append(frames)
print("SEEN", json.dumps(seen))
"""

_AFTER_SCRIPT = """
import json, runpy, sys
from paraview import simple

simple.Render = lambda view: None  # drawing needs a display
made = runpy.run_path(sys.argv[1])
view, walls = made["VIEW"], made["WALLS"]
for source in (walls, made["SOLIDS"], simple.FindSource("brace1")):
    source.UpdatePipeline(view.ViewTime)
parts = {name: source for (name, _), source in simple.GetSources().items() if source in made["PARTS"]}
displays = {name: simple.GetRepresentation(source, view) for name, source in parts.items()}
print("SEEN", json.dumps({
    "colours": {name: display.ColorArrayName[1] for name, display in displays.items() if display.Visibility},
    "load": made["SOLIDS"].FieldData[sys.argv[2]].GetRange()[0],
    "top": simple.FindSource("brace1").GetDataInformation().GetBounds()[3],
    "components": [walls.PointData["stress_bending_MPa"].GetComponentName(i) for i in range(3)],
}))
"""


def in_chromium(*pages, width=1000):
    """Return what each page shows in a window of this width."""
    frames = "".join(f'<iframe width="{width}" src="{Path(page).resolve().as_uri()}"></iframe>' for page in pages)
    with tempfile.TemporaryDirectory() as scratch:
        around = Path(scratch, "around.html")
        around.write_text(_AROUND.replace("FRAMES", frames), encoding="utf-8")
        flags = [*_CHROMIUM_FLAGS, f"--user-data-dir={scratch}/profile", *["--no-sandbox"] * (os.geteuid() == 0)]
        command = [program("chromium", "chromium-browser"), *flags, "--allow-file-access-from-files"]
        command += ["--dump-dom", around.as_uri()]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    shown = re.search(r"<pre>(.+?)</pre>", done.stdout, re.DOTALL)
    assert shown, done.stderr
    return json.loads(html.unescape(shown[1]))


@contextmanager
def driven_chromium(width, height):
    """Give a Playwright page, with no network, in the system's own Chromium. It draws WebGL without a GPU."""
    from playwright.sync_api import sync_playwright

    executable, flags = program("chromium", "chromium-browser"), [*_CHROMIUM_FLAGS[1:], "--enable-unsafe-swiftshader"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=executable, args=flags) as browser:
        page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
        page.set_default_timeout(120_000)
        yield page


def clipped_in_print(page, file):
    """Return the start of each table, cell, line or picture that overflows the 178 mm between an A4 page's margins."""
    page.set_viewport_size({"width": round(178 / 25.4 * 96), "height": 1000})
    page.emulate_media(media="print")
    page.goto(Path(file).as_uri())
    return page.evaluate(
        """[...document.querySelectorAll("table, td, th, p, h1, h2, h3, img, svg")].filter(element =>
            element.getBoundingClientRect().right > document.documentElement.clientWidth + 1
            || (element instanceof HTMLElement && element.scrollWidth > element.clientWidth + 1)
        ).map(element => element.outerHTML.slice(0, 120))"""
    )


def in_paraview(*files):
    """Return, for each file, the ranges of its arrays and its bounds at each of its steps."""
    return _in_pvpython(_PARAVIEW, *files)


def after_script(script, load="load_kN"):
    """Return what a result's own script has put into the view. `load` names the load of its curve."""
    return _in_pvpython(_AFTER_SCRIPT, script, load)


def _in_pvpython(code, *files):
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "look.py")
        script.write_text(code)
        # pvpython embeds the system's Python, which must not be led to another one's library.
        pvpython = program("pvpython")
        environment = {"HOME": scratch, "PATH": f"{Path(pvpython).parent}:{os.defpath}", "LANG": "C.UTF-8"}
        done = subprocess.run([pvpython, script, *files], capture_output=True, text=True, env=environment, timeout=120)
    assert "SEEN" in done.stdout and "ERR|" not in done.stderr, done.stdout + done.stderr
    return json.loads(done.stdout.partition("SEEN")[2].splitlines()[0])
