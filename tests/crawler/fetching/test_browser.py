import time

from tests.commands import assert_one_sentence
from tests.needs import program

SHELL = '<div id="app"></div><script src="/app.js"></script><img src="/logo">'
APP = """
fetch("/api" + location.pathname).then(answer => answer.json()).then(paths => {
  app.innerHTML = paths.map(path => `<a href="${path}">é</a>`).join("");
});
"""


def test_links_from_javascript(site, new_site, crawl):
    program("chromium")
    other = new_site()
    for path, links in {"/": '["/a", "/old", "/spin", "/ws"]', "/a": '["/"]'}.items():
        site.serve(path, SHELL)
        site.serve(f"/api{path}", links, content_type="application/json")
    site.serve("/app.js", APP, content_type="text/javascript; charset=utf-8")
    site.serve("/old", '<script>location.replace("/a")</script>')
    site.serve("/spin", "<script>while (true) {}</script>")
    socket = other.root.replace("http", "ws")
    site.serve("/ws", f'<script>new WebSocket("{socket}"); fetch("{other.root}x")</script>')

    plain = crawl()
    assert plain.adjacency == {"/": []} and "render=1" in plain.result.stderr
    site.hits.clear()
    done = crawl(render=1, timeout=12, cookie="key=value")
    assert done.adjacency == {"/": ["/a", "/spin", "/ws"], "/a": ["/"], "/spin": [], "/ws": []}
    assert done.column("limit_hit")["/spin"] == "timeout" and done.site.links.anchor[0] == "é"
    assert len(site.requested) == len(set(site.requested)) and "/logo" not in site.requested
    assert all(hit.headers["Cookie"] == "key=value" for hit in site.hits)
    assert other.requested == ["/x"] and other.hits[-1].headers["Cookie"] is None
    assert all("pages/s" in line for line in done.result.stderr.splitlines()[1:])


def test_a_missing_browser_is_named(site, crawl):
    site.page("/")
    assert_one_sentence(crawl(render=1, browser="/no/such", status=2).result, 2, "no Chromium")
    assert_one_sentence(crawl(render=1, browser="false", status=1).result, 1, "does not start")


ADD = """<script>function add(href, to = document.body) {
  to.append(Object.assign(document.createElement("a"), {href, textContent: "link"}));
}
const whenSeen = (id, then) => new IntersectionObserver(
  entries => entries[0].isIntersecting && then()).observe(document.getElementById(id));
</script>"""
FAR = '<div style="height: 2500px"></div><p id="far">.</p><div style="height: 2500px"></div>'
LIVE = {
    "/shadow": """<p id=host><a href="/slotted">a</a></p><script>
        host.attachShadow({mode: "open"}).innerHTML = "<nav><slot></slot></nav><span></span>";
        add("/in-shadow", host.shadowRoot.lastChild.attachShadow({mode: "open"}))</script>""",
    "/styled": """<script>document.head.append(Object.assign(document.createElement("link"),
        {rel: "stylesheet", href: "/route.css", onload: () => add("/after-style")}))</script>""",
    "/scroll": f"""<a id=row href="/dropped">a</a>{FAR}<script>
        whenSeen("far", () => fetch("/more").then(() => (row.remove(), add("/far"))))</script>""",
    "/pane": f"""<div style="height: 400px; overflow: auto">{FAR}</div>
        <script>whenSeen("far", () => add("/in-pane"))</script>""",
    "/endless": """<div style="height: 900px"></div><script>add("/"); onscroll = () => setTimeout(
        () => document.querySelector("div").style.height = scrollY + 1500 + "px", 300)</script>""",
    "/pushed": '<script>history.replaceState(0, "", "/deep/er"); add("x")</script>',
    "/legacy": '<script>add("/q?x=\\u00e9")</script>',
    "/routes": '<script>add("#/about")</script>',
    "/limited": '<script>fetch("/429")</script>',
    "/wall": '<title>Just a moment...</title><script>fetch("/solved")</script>',
    "/hostile": "<script>Document.prototype.importNode = () => { throw 1 }</script>",
}


def test_what_a_visitor_would_find(site, crawl):
    program("chromium")
    site.page("/", *LIVE)
    for path, body in LIVE.items():
        charset = "windows-1252" if path == "/legacy" else "utf-8"
        site.serve(
            path,
            f"<!doctype html>{ADD}" + "<body>" * (path != "/wall") + body,
            content_type=f"text/html; charset={charset}",
        )
    site.serve("/route.css", "a {}", content_type="text/css")
    site.serve("/429", status=429)
    done = crawl(render=1, retries=0)
    assert {
        page: set(links) for page, links in done.adjacency.items() if links and page != "/"
    } == {
        "/shadow": {"/slotted", "/in-shadow"},
        "/styled": {"/after-style"},
        "/scroll": {"/dropped", "/far"},
        "/pane": {"/in-pane"},
        "/endless": {"/"},
        "/pushed": {"/deep/x"},
        "/legacy": {"/q?x=%E9"},
    }
    assert done.left_out == {"/routes#/about": "routes after #"}
    assert done.summary["limits_hit"] == {"scrolling": 1} and "/solved" not in site.requested
    assert done.summary["unseen"] == {"bot wall": 1, "scripts": 1, "unread": 1}


def test_pages_that_are_open_at_once_have_a_window_each(site, crawl):
    """A covered tab gets a frame a second, too few to scroll a long page in time."""
    program("chromium")
    site.page("/", "/a", "/b")
    call = """<body><script>const room = new BroadcastChannel("room");
        room.onmessage = () => add("/heard"); setInterval(() => room.postMessage(1), 20);
        add("/"); fetch("/pause")</script>"""
    for path in ("/a", "/b"):
        site.serve(path, f"<!doctype html>{ADD}{call}")
    site.routes["/pause"] = lambda request: (time.sleep(1), request.reply())
    links = crawl(render=1).adjacency
    assert set(links["/a"]) == set(links["/b"]) == {"/"}
