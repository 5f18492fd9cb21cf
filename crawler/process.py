"""Run a crawl in this process, from claiming its folder to closing its store.

Twisted's reactor starts only once, so a process can do this only once.
"""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from surfrank.crawler import earlier_crawl
from surfrank.crawler.continuation import begin
from surfrank.crawler.engine import INTERRUPTED, run_scrapy, scrapy_settings
from surfrank.crawler.options import CrawlOptions
from surfrank.crawler.session import Session
from surfrank.pipelines.progress import Watcher
from surfrank.pipelines.records import BLOCKED, Page
from surfrank.pipelines.store.folder import claimed
from surfrank.pipelines.store.schema import STORE_NAME
from surfrank.pipelines.store.writer import StoreWriter
from surfrank.pipelines.unseen import ADVICE, TURNED_AWAY, Unseen, why_unseen
from surfrank.pipelines.urls.identity import split
from surfrank.pipelines.urls.roots import candidates
from surfrank.ranking.errors import SurfrankError
from surfrank.ranking.extras import require_extra


@contextmanager
def run_crawl(options: CrawlOptions, overrides: dict[str, Any], watcher: Watcher) -> Iterator[Path]:
    """Crawl, then give the folder, which stays locked while the caller writes its results."""
    root = candidates(options.root[0])[0]
    settings = scrapy_settings(options, overrides, renders=options.render and not options.redis)
    earlier_crawl.store_named(options)  # before anything is written
    if options.redis:
        require_extra("redis", "A crawl with workers")
        from surfrank.crawler.workers.broker import check_reachable

        check_reachable(options.redis)
    with claimed(options.out, split(root).host) as folder:
        with closing(StoreWriter(folder / STORE_NAME)) as store, ExitStack() as stack:
            options = begin(store, options, folder, watcher)
            earlier = stack.enter_context(earlier_crawl.opened(options, watcher.note))
            session = Session(options, store, folder, watcher, earlier)
            watcher.crawl_started(options.root[0].removeprefix("//"), folder, store.page_count)
            run_scrapy(session, settings)
            watcher.stage_ended()
            _finish(session, store)
        yield folder


def _finish(session: Session, store: StoreWriter) -> None:
    if session.failure:
        raise session.failure
    frontier = session.frontier
    if frontier is not None and len(frontier.dead_roots) == frontier.root_count:
        store.discard()  # so that the same command asks again
        raise SurfrankError(_why_dead(frontier.dead_roots[0]))
    if frontier is None or not store.page_count:
        if session.ended == INTERRUPTED:
            raise KeyboardInterrupt
        raise SurfrankError(f"Scrapy stopped the crawl before the first page ({session.ended}).")
    store.set_facts(ended=session.ended)
    session.commit()


def _why_dead(page: Page) -> str:
    if page.error == BLOCKED:
        cause = "robots.txt forbids it (if the site is yours, pass --no-robots or -a robots=0)"
    elif page.error:
        cause = "we were " * page.error.startswith(TURNED_AWAY) + page.error
        if "certificate" in cause:
            cause += "; for a staging site, pass --insecure or -a insecure=1"
    elif page.redirect:
        cause = f"it redirects to {page.redirect}, and never reaches a page"
    else:
        cause = f"it answered {page.status}"
    why = why_unseen(page.status, page.error)
    if why is Unseen.REFUSED:
        cause += ", so we were turned away; give credentials with --auth, --header or --cookie"
        cause += f", or {ADVICE[Unseen.WALL]}" * (page.status != 401)
    elif why and why is not Unseen.UNREAD:
        cause += f"; {ADVICE[why]}"
    return f"Cannot crawl {page.url}: {cause}."
