"""The manual's commands and Python examples run, with their budgets cut down."""

import contextlib
import functools
import http.server
import json
import os
import queue
import re
import runpy
import shlex
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import heursmith
import heursmith.plugin
from heursmith.components.registry import declared_in

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(
    r"^    ((?:heursmith|python run/).*)$|^```(?:python|bnf(?=\n# \w+\.bnf))\n((?s:.*?))^```", re.M
)
# Synopses have placeholders in capitals, components and examples are shown in excerpts, and
# clusters have tests of their own.
NOT_RUNNABLE = re.compile(
    r"\b(PROBLEM|FILE|HOST|class Shift|class Rotate|SLURMCluster|From examples)\b"
)
PLUGIN_FILES = {
    "plugins": "jobs.py",
    "operators": "blocks.py",
    "rule": "tardiness.py",
    "problem": "league.py",
}
# Their examples are the cells of one program.
NOTEBOOKS = ("modelling",)
SMALL = {"--work": "0.001", "--runs": "120", "--time": "0.3", "--seeds": "2"}


def examples(page):
    return [
        pair for pair in EXAMPLE.findall(page.read_text()) if not NOT_RUNNABLE.search("".join(pair))
    ]


def cut_down(line):
    words = shlex.split(line, comments=True)
    words = [SMALL.get(before, word) for before, word in zip(["", *words], words, strict=False)]
    if words[1] == "design" and "--resume" not in words:
        words = ["--runs" if word == "--time" else word for word in words]
        words = [SMALL.get(before, word) for before, word in zip(["", *words], words, strict=False)]
        words += ["--runs", SMALL["--runs"]] * ("--runs" not in words)
        has_own = {"--work", "--preset", "--function", "--command"} & set(words)
        words += ["--work", SMALL["--work"]] * (not has_own)
    return words


def shortened(code):
    return re.sub(r"runs=\d+", "runs=120", re.sub(r"time=\d+", "time=0.1", code))


@pytest.fixture
def users_files(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, folder in enumerate(("train", "test", "my-instances")):
        command("generate", "tsp", "--size", 20, "--count", 2, "--seed", 9 * seed, "--out", folder)
    for file in ("cities.tsp", "eil76.tsp"):
        command("generate", "tsp", "--size", 20, "--out", file)
    command("export", "tsp", "--design", "sge")
    Path("instances").mkdir()
    Path("instances/jobs.txt").write_text("3 1\n1 2\n2 2\n")


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.stem)
def test_the_examples_run(page, users_files, forget_plugins, command):
    notebook = ""
    for line, code in examples(page):
        if code and page.stem in NOTEBOOKS:
            notebook += shortened(code)
        elif named := re.match(r"# (\w+\.(py|bnf))\n", code):
            Path(named[1]).write_text(code)
        elif "heursmith.plugin" in code:
            # The page says that it is saved as a file, and a later command may load it.
            file = Path(PLUGIN_FILES[page.stem])
            file.write_text(code)
            heursmith.load_plugin(file)
        elif code.startswith("@"):
            # A tutorial adds this to its file.
            file.write_text(f"{file.read_text()}\n\n{code}")
            heursmith.load_plugin(file)
        elif code:
            subprocess.run([sys.executable, "-c", shortened(code)], check=True)
        elif line.startswith("python"):
            subprocess.run([sys.executable, *cut_down(line)[1:]], check=True)
        else:
            status, _, error = command(*cut_down(line)[1:])
            assert status == 0, f"{line}\n{error}"
    Path("notebook.py").write_text(notebook)
    runpy.run_path("notebook.py")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_excerpts_are_what_the_examples_say():
    text = "".join(page.read_text() for page in PAGES)
    for file, excerpt in re.findall(r"(?ms)^# From (examples/\S+)\n(.*?)^```", text):
        source = iter((ROOT / file).read_text().splitlines())
        for line in excerpt.splitlines():
            assert line.strip() in ("", "...") or line in source, (file, line)


def test_the_gallery_shows_every_example():
    page = (ROOT / "docs/gallery.md").read_text()
    pictures = runpy.run_path(str(ROOT / "tools/gallery.py"))["PICTURES"]
    for file in (ROOT / "examples").glob("*.py"):
        assert f"(../examples/{file.name})" in page
        assert f"(gallery/{file.stem}.png)" in page
        assert file.stem in pictures


def test_the_catalogue_page_is_current(command):
    assert (ROOT / "docs/components.md").read_text() == command("components", "--markdown")[1]


def test_the_catalogue_has_every_component_and_says_whom_it_serves(command):
    entries = json.loads(command("components", "--json")[1])["components"]
    declared = {(c.kind, c.name, c.citation) for c in declared_in("heursmith.components")}
    assert declared <= {(e["kind"], e["name"], e["citation"]) for e in entries}
    served = {e["name"]: (e["problems"], e["encodings"], e["needs"]) for e in entries}
    assert served["flip"] == ([], ["bits"], "")
    assert served["fill_run"] == ([], ["grid"], "")
    assert served["penalised"][2] == "constraints"
    assert served["lin_kernighan"] == (["tsp"], [], "")
    assert "For plugins on amounts." in " ".join(command("components")[1].split())
    assert "flip" not in set(heursmith.catalogue("tsp").name)


def test_the_reference_is_current_and_describes_every_public_name():
    page = subprocess.check_output([sys.executable, ROOT / "tools/reference.py"], text=True)
    assert (ROOT / "docs/python.md").read_text() == page
    for module in (heursmith, heursmith.plugin):
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []


def test_the_notebook_runs(tmp_path):
    cells = json.loads((ROOT / "docs/tutorials/solver.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    subprocess.run([sys.executable, "-c", shortened(code)], check=True, cwd=tmp_path)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build = ["mkdocs", "build", "--strict", "--quiet", "--site-dir", folder]
    subprocess.run([sys.executable, "-m", *build], check=True, cwd=ROOT)
    return folder


def test_the_site_builds_with_its_index(site):
    assert "time factor" in (site / "search/search_index.json").read_text()


# Types each query into the site's search box, and posts the links that are then listed.
SEARCHER = """<iframe src="index.html" width="1400" height="900"></iframe><script>
onload = async () => {
  const page = frames[0].document, box = page.querySelector("input[name=query]"), found = {};
  const links = () => [...page.querySelectorAll(".md-search-result__item > a")];
  const type = async (text, isDone) => {
    box.focus();
    box.value = text;
    do {
      box.dispatchEvent(new KeyboardEvent("keyup"));
      await new Promise(wake => setTimeout(wake, 100));
    } while (!isDone(page.querySelector(".md-search-result__meta").textContent));
  };
  for (const query of QUERIES) {
    await type("", status => status.includes("Type to start"));
    await type(query, status => status.includes("matching"));
    found[query] = [...new Set(links().map(link => link.pathname))];
  }
  fetch("/", {method: "POST", body: JSON.stringify(found)});
};
</script>"""


def search_in_browser(site, queries, profile):
    browser = shutil.which("chromium") or pytest.skip("needs chromium on the PATH")
    (site / "searcher.html").write_text(SEARCHER.replace("QUERIES", json.dumps(queries)))
    answers = queue.Queue()

    class Handler(http.server.SimpleHTTPRequestHandler):
        def do_POST(self):
            answers.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))

    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync"
    flags += " --disable-background-networking --disable-component-update --no-proxy-server"
    flags += " --no-sandbox" * (os.geteuid() == 0)
    only_here = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    handler = functools.partial(Handler, directory=site)
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=server.serve_forever).start()
        stack.callback(server.shutdown)
        address = f"http://127.0.0.1:{server.server_port}/searcher.html"
        command = [browser, *flags.split(), only_here, f"--user-data-dir={profile}", address]
        process = stack.enter_context(subprocess.Popen(command, start_new_session=True))
        stack.callback(os.killpg, process.pid, signal.SIGKILL)
        return answers.get(timeout=300)


def test_in_a_browser_the_search_finds_pages(site, tmp_path):
    wanted = {
        "time factor": "/studies/",
        "roster": "/gallery/",
        "lin_kernighan": "/components/",
        "--workers": "/solving/",
        "pareto": "/modelling/",
        "slurm": "/clusters/",
    }
    found = search_in_browser(site, list(wanted), tmp_path)
    for query, page in wanted.items():
        assert page in found[query], query
        assert not any(link.startswith("/source/") for link in found[query])
