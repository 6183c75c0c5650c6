"""A site served under a sub-path, as GitHub Pages serves it, and a reader who visits it."""

import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urldefrag, urlparse

from playwright.sync_api import expect

from mtlib.site.build import Handler
from mtlib.site.chromium import OFFLINE_FLAGS, find_chromium
from tests.site import parts

PREFIX = "/project/"
# The browser's own guess, until a page names an icon.
FAVICON = "/favicon.ico"
PHONE = {"viewport": {"width": 400, "height": 800}}
DESKTOP = {"viewport": {"width": 1280, "height": 720}}
# Python is slow to start on a busy machine, and no test is timed.
PATIENCE = 400_000
_TYPESET = "window.MathJax?.startup?.promise"
expect.set_options(timeout=PATIENCE / 4)


def launch(playwright, *more_flags):
    """A browser that cannot find any other host, whatever a test forgets to intercept."""
    no_hosts = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    flags = [*OFFLINE_FLAGS, "--no-proxy-server", no_hosts, *more_flags]
    return playwright.chromium.launch(executable_path=find_chromium(), args=flags)


@dataclass
class Host:
    """The site's address, and each request that it got: in full, and by the file that it sent."""

    base: str = ""
    heard: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    def is_own(self, url):
        return url.startswith((self.base, self.base.replace(PREFIX, FAVICON), "blob:", "data:"))

    def megabytes(self, since=0):
        return sum(x.stat().st_size for x in set(self.files[since:]) if x.is_file()) / 1e6


@contextmanager
def hosted(site):
    host = Host()

    class UnderPrefix(Handler):
        def __init__(self, *args):
            super().__init__(*args, directory=str(site))

        def parse_request(self):
            is_valid = super().parse_request()
            host.heard.append(f"{self.requestline}\n{self.headers}")
            return is_valid

        def do_GET(self):
            if self.path != FAVICON:
                return super().do_GET()
            self.send_response(204)
            return self.end_headers()

        def translate_path(self, path):
            inside = path.removeprefix(PREFIX[:-1]) if path.startswith(PREFIX) else "/missing"
            host.files.append(file := Path(super().translate_path(inside)))
            return str(file)

    with ThreadingHTTPServer(("127.0.0.1", 0), UnderPrefix) as running:
        running.handle_error = lambda *args: None  # A page that closes drops its connections.
        threading.Thread(target=running.serve_forever, args=(0.02,), daemon=True).start()
        host.base = f"http://127.0.0.1:{running.server_port}{PREFIX}"
        try:
            yield host
        finally:
            running.shutdown()


class Visitor:
    """Called with a page's name, it opens that in a new profile, and notes whatever goes wrong."""

    def __init__(self, browser, host):
        self.browser, self.host, self.problems, self.contexts = browser, host, [], []

    def _refuse(self, route):
        self.problems.append(f"outside request to {route.request.url}")
        route.abort()

    def _profile(self, **options):
        problems = self.problems
        self.contexts.append(context := self.browser.new_context(**options))
        context.set_default_timeout(PATIENCE / 4)
        context.on("weberror", lambda fault: problems.append(fault.error))
        context.on("console", lambda line: line.type == "error" and problems.append(line.text))
        context.on("response", lambda reply: reply.status >= 400 and problems.append(reply.url))
        return context

    def _load(self, page, name):
        page.goto(self.host.base + (name if ".html" in name else f"{name}.html"))
        page.evaluate(_TYPESET)
        return page

    def __call__(self, name, **options):
        context = self._profile(**options)
        context.route(lambda url: not self.host.is_own(url), self._refuse)
        return self._load(context.new_page(), name)

    def close(self):
        for context in self.contexts:
            context.close()


class Reader(Visitor):
    """A visitor who reads every page in one tab, whose caches spare Chromium half of its work.

    `requested` is all that the page has asked for since it was opened, from the caches too.
    """

    def __init__(self, browser, host):
        super().__init__(browser, host)
        self.page = self._profile(reduced_motion="reduce").new_page()
        self.requested, self._opened = [], None
        # Intercepting requests would turn the caches off. The browser can find no other host.
        self.page.context.on("request", self._note)

    def _note(self, request):
        self.requested.append(request.url)
        if not self.host.is_own(request.url):
            self.problems.append(f"outside request to {request.url}")

    def _show(self, viewport, color_scheme):
        self.page.unroute_all()
        self.page.set_viewport_size(viewport)
        self.page.emulate_media(media="screen", color_scheme=color_scheme)
        return self.page

    def __call__(self, name, viewport=DESKTOP["viewport"], color_scheme="light"):
        if viewport != self.page.viewport_size:
            self.page.goto("about:blank")  # Or the last page would be laid out again.
        self.requested, self._opened = [], (name, color_scheme)
        return self._load(self._show(viewport, color_scheme), name)

    def follow(self, link, name):
        """Click a link that must lead to that page, which a later test may then stay on."""
        self.requested, self._opened = [], (name, self._opened[1])
        with self.page.expect_navigation():
            link.click()
        assert urldefrag(self.page.url).url == self.host.base + name
        self.page.evaluate(_TYPESET)

    def staying_on(self, name, viewport, color_scheme, only=None):
        """The page as the last test left it, if that was the same page and no link was followed.

        It is whole, unless `only` selects the parts to keep.
        """
        is_there = urlparse(self.page.url).path == urlparse(self.host.base + name).path
        if not (is_there and self._opened == (name, color_scheme)):
            self(name, viewport, color_scheme)
        if only:
            parts.keep_only(self.page, only)
        self._show(viewport, color_scheme)
        if not only:
            parts.put_back(self.page)
        return self.page
