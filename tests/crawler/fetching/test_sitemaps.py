import gzip


def sitemap(entry, *urls):
    root = "urlset" if entry == "url" else "sitemapindex"
    return f"<{root}>{''.join(f'<{entry}><loc>{url}</loc></{entry}>' for url in urls)}</{root}>"


def test_sitemap_urls_come_after_the_linked_pages(site, new_site, crawl):
    other = new_site()
    site.pages({"/": ["/a"], "/a": ["/b"], "/b": [], "/orphan": ["/behind"], "/behind": []})
    site.robots(f"Sitemap: {site.origin}/index.xml")
    site.serve("/index.xml", sitemap("sitemap", "/index.xml", "/1.gz", "/gone", "/n2", other.root))
    site.serve("/1.gz", gzip.compress(sitemap("url", "/orphan", "/b", other.root).encode()))
    site.serve("/n2", sitemap("sitemap", "/n3"))
    assert list(crawl().adjacency) == ["/", "/a", "/b"]
    done = crawl(sitemap="auto", max_sitemap_depth=2, check_external=1)
    assert list(done.adjacency) == ["/", "/a", "/b", "/orphan", "/behind"]
    assert done.summary["sitemaps"] == {"files": 6, "failed": 2, "urls": 3}
    assert done.summary["limits_hit"] == {"max_sitemap_depth": 1} and other.hits == []
    assert list(crawl(sitemap="/1.gz", n=4).adjacency)[3:] == ["/orphan"]


def test_a_site_without_a_sitemap_is_not_said_to_have_a_bad_one(site, crawl):
    site.page("/")
    assert "None found, or none readable: 1 tried." in crawl(sitemap="auto").result.stdout
