"""Where on its page a link stands: content, nav, header, footer or aside."""

from functools import lru_cache

from selectolax.lexbor import LexborNode

# Inside a section, a header or footer belongs to that section, and not to the site.
_SECTION = "section"
_BY_TAG = {
    "nav": "nav",
    "header": "header",
    "footer": "footer",
    "aside": "aside",
    "main": _SECTION,
    "article": _SECTION,
}
_BY_ROLE = {
    "navigation": "nav",
    "menubar": "nav",
    "banner": "header",
    "contentinfo": "footer",
    "complementary": "aside",
    "main": _SECTION,
    "article": _SECTION,
}
# Sites older than those elements say the same with a class or an id.
_NAMES = {
    "nav": "nav navbar navigation menu main-menu main-nav site-nav navheader navfooter "
    "breadcrumb breadcrumbs",
    "header": "header site-header masthead",
    "footer": "footer site-footer page-footer colophon",
    "aside": "sidebar",
}
_BY_NAME = {name: position for position, names in _NAMES.items() for name in names.split()}
_CONTAINERS = frozenset({"div", "section", "ul", "ol", "table", "td", *_BY_TAG})


class Positions:
    """The nearest landmark above a link decides. Each element of a page is looked at once."""

    def __init__(self) -> None:
        self._regions: dict[int, str] = {}
        self.landmarks: list[LexborNode] = []  # the menus and the like, outer ones first

    def inside(self, node: LexborNode | None) -> str:
        regions = self._regions
        unseen = []
        region = None
        while node is not None and (region := regions.get(number := node.mem_id)) is None:
            unseen.append((number, node))
            node = node.parent
        region = region or "content"
        while unseen:
            number, node = unseen.pop()
            if (tag := node.tag) in _CONTAINERS:
                get = node.attributes.get
                inner = _region_inside(region, tag, get("role"), get("id"), get("class"))
                if inner != region and inner != _SECTION:
                    self.landmarks.append(node)
                region = inner
            regions[number] = region
        return "content" if region == _SECTION else region


@lru_cache(4096)
def _region_inside(outside: str, tag: str, role: str | None, *names: str | None) -> str:
    if role and (region := _BY_ROLE.get(role.strip().lower())):
        return region
    words = " ".join(filter(None, names)).lower().split()
    region = _BY_TAG.get(tag) or next(filter(None, map(_BY_NAME.get, words)), None)
    if region is None or (region == _SECTION and tag == "article" and outside != "content"):
        return outside
    if region in ("header", "footer") and outside not in ("content", "header", "footer"):
        return outside
    return region
