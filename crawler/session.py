"""One run of a crawl: keep the fetcher busy, store each page, and feed the frontier in order."""

import asyncio
import hashlib
import os
import socket
from collections import Counter
from pathlib import Path
from time import monotonic

from scrapy.crawler import Crawler

from surfrank.crawler.admission.frontier import Frontier
from surfrank.crawler.earlier_crawl import SAVINGS, EarlierCrawl
from surfrank.crawler.fetching.fetcher import Fetcher
from surfrank.crawler.fetching.robots import is_robots_failure
from surfrank.crawler.fetching.sitemaps import fetch_sitemaps
from surfrank.crawler.follow_up import FollowUp
from surfrank.crawler.job import Job
from surfrank.crawler.options import CrawlOptions
from surfrank.pipelines.progress import Progress, Watcher
from surfrank.pipelines.records import Page
from surfrank.pipelines.store.writer import StoreWriter
from surfrank.pipelines.urls.identity import split
from surfrank.ranking.errors import SurfrankError

_MOST_LINKS_HELD = 100_000  # past this, a page that awaits its turn is read back from the store
_LINKS_A_PAGE_WEIGHS = 100  # with its text
_COMMIT_SECONDS = 0.25
_SHELL_HINT = (
    "Some pages hold scripts and no links. If JavaScript writes their links, crawl into a new "
    "folder with --render, or -a render=1."
)


class Session(Job):
    def __init__(
        self,
        options: CrawlOptions,
        store: StoreWriter,
        folder: Path,
        watcher: Watcher,
        earlier: EarlierCrawl | None,
    ) -> None:
        super().__init__()
        self._earlier = earlier
        self._saved_before: Counter[str] = Counter(store.facts.get("since"))
        self.options = options
        self.watcher = watcher
        self.frontier: Frontier | None = None
        self._store, self._folder = store, folder
        self._in_flight = 0
        self._page_done = asyncio.Event()
        self._held: dict[str, Page] = {}
        self._links_held = 0
        self._answered_before: set[str] = set()  # origins, in an earlier run
        self._began = monotonic()
        self._fetched = self._failed = 0
        self._current = ""

    def new_fetcher(self, crawler: Crawler) -> Fetcher:
        if not self.options.redis:
            return Fetcher(crawler, self.options, self.watcher.note, earlier=self._earlier)
        from surfrank.crawler.workers.dispatcher import Dispatcher

        # The same on every run in this folder, so that a run can take over from a killed one.
        identity = f"{socket.gethostname()} {self._folder.resolve()} {self._store.facts['started']}"
        crawl_id = hashlib.sha256(os.fsencode(identity)).hexdigest()[:16]
        return Dispatcher(crawler, self.options, self.watcher.note, crawl_id)

    def commit(self) -> None:
        if self.options.since:
            saved = self._earlier.counts if self._earlier else Counter()
            self._store.set_facts(since={n: self._saved_before[n] + saved[n] for n in SAVINGS})
        if self.frontier is not None:
            self._store.commit(self.frontier.take_decisions())

    async def _work(self) -> None:
        options, store, fetcher = self.options, self._store, self._fetcher
        # Once public, always public: a later DNS answer must not open the way to private hosts.
        public = store.facts.get("public") or await fetcher.is_public(options.root[0])
        roots = await fetcher.begin(options.root, public)
        store.set_facts(roots=roots, public=public)
        # Replay what is stored before anything is committed, so that no state lies between.
        store.forget_decisions()
        keeps_log_in = options.has_credentials and store.facts.get("first_format", 1) > 1
        self.frontier = frontier = Frontier(options, roots, self.watcher.note, keeps_log_in)
        self._advance(frontier)
        if frontier.next_to_expand() is None and not self._lacks_sitemaps():
            self._offer_sitemaps(frontier)
        self._began = monotonic()
        async with asyncio.TaskGroup() as tasks:
            ticking = tasks.create_task(self._tick(frontier))
            await self._fetch_all(frontier, tasks)
            if len(frontier.dead_roots) < frontier.root_count:
                await self._read_sitemaps(frontier)
                self._offer_sitemaps(frontier)
                await self._fetch_all(frontier, tasks)
                await FollowUp(options, frontier, fetcher, store, self._show).run()
            ticking.cancel()
        if self._earlier:
            self._earlier.sum_up(self._fetched)
        self.ended = "finished"

    async def _fetch_all(self, frontier: Frontier, tasks: asyncio.TaskGroup) -> None:
        while frontier.next_to_expand() is not None:
            while self._in_flight < self._fetcher.most_in_flight and (
                url := frontier.next_to_fetch()
            ):
                if not self._store.has_page(url):
                    self._in_flight += 1
                    tasks.create_task(self._visit(url))
            await self._page_done.wait()
            self._page_done.clear()
            self._advance(frontier)

    async def _visit(self, url: str) -> None:
        page = await self._fetcher.fetch(url)
        if is_robots_failure(page.error) and split(url).origin in self._answered_before:
            # Storing this would write off every page that is still to fetch.
            raise SurfrankError(f"Cannot continue at {url}: {page.error}. Try again later.")
        self._store.add_page(page)
        if self._links_held < _MOST_LINKS_HELD:
            self._held[url] = page
            self._links_held += _LINKS_A_PAGE_WEIGHS + len(page.links)
        if page.empty_shell and not self.options.render:
            self.watcher.note(_SHELL_HINT)
        self._fetched += 1
        self._failed += page.failed
        self._current = url
        self._in_flight -= 1
        self._page_done.set()
        await self._emit(page)

    def _advance(self, frontier: Frontier) -> None:
        """Expand every page whose turn has come."""
        while (url := frontier.next_to_expand()) is not None:
            if page := self._held.pop(url, None):
                self._links_held -= _LINKS_A_PAGE_WEIGHS + len(page.links)
            elif (page := self._store.stored_page(url)) is None:
                return
            elif page.status and not self._fetched:
                self._answered_before.add(split(url).origin)
            frontier.expand(page)

    def _lacks_sitemaps(self) -> bool:
        return self.options.sitemap != "off" and not self._store.has_sitemaps()

    async def _read_sitemaps(self, frontier: Frontier) -> None:
        if self._lacks_sitemaps():
            self._current = "the sitemaps"
            sitemaps = await fetch_sitemaps(
                self._fetcher, self.options, frontier.live_roots, frontier.in_scope
            )
            self._store.add_sitemaps(sitemaps)

    def _offer_sitemaps(self, frontier: Frontier) -> None:
        frontier.offer_listed(self._store.listed_urls())
        self._advance(frontier)

    def _show(self, url: str) -> None:
        self._current = url

    async def _tick(self, frontier: Frontier) -> None:
        while True:
            self.commit()
            done = self._store.page_count
            rate = self._fetched / max(monotonic() - self._began, _COMMIT_SECONDS)
            queued = max(len(frontier) - done, 0)
            self.watcher.crawled(Progress(done, queued, self._failed, rate, self._current))
            await asyncio.sleep(_COMMIT_SECONDS)
