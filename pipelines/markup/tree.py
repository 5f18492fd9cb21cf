"""Parse a page into the tree that a browser shows."""

import re

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser, LexborNode

_SELF_CLOSED = re.compile(
    rb"""<(a|iframe|noscript|script|style|template|textarea|title)"""
    rb"""((?:\s(?:[^<>"'/]|/(?!>)|"[^<"]*+"|'[^<']*+')*+)?)/>"""
)
_ENCLOSED = "noscript, template:is([shadowrootmode=open i], [shadowrootmode=closed i])"
_MOST_NESTED = 8
_SHADOW_HOST = re.compile(
    r"article|aside|blockquote|body|div|footer|h[1-6]|header|main|nav|p|section|span|\w.*-.*"
)


def parse(markup: bytes, is_xhtml: bool) -> LexborHTMLParser:
    """With scripting on, or an image in a <noscript> would end the head."""
    if is_xhtml:  # to an HTML parser, <script/> would hold the rest of the page
        markup = _SELF_CLOSED.sub(rb"<\1\2></\1>", markup)
    if b"\0" in markup:  # Chromium skips one between tags, where the standard would end the head
        markup = re.sub(rb"(?<=>)(\s*+)\0++", rb"\1", markup)
    return LexborHTMLParser(markup, options=LexborDocumentOptions.WO_EVENTS, scripting=True)


def open_enclosed(tree: LexborHTMLParser) -> None:
    """Bring in what the parser keeps apart and some visitor sees: noscript, and shadow roots."""
    waiting = tree.css(_ENCLOSED)
    for _ in range(_MOST_NESTED):
        if not waiting:
            return
        opened = [_opened(tree, element) for element in _shown(waiting)]
        waiting = [inner for holder in opened for inner in holder.css(_ENCLOSED)]


def _shown(elements: list[LexborNode]) -> list[LexborNode]:
    """Only some elements can have a shadow root, and each only one. Any other stays a template."""
    shown: dict[int, LexborNode] = {}
    for element in elements:
        if element.tag == "noscript":
            shown[element.mem_id] = element
        elif (host := element.parent) and _SHADOW_HOST.fullmatch(host.tag or ""):
            shown.setdefault(host.mem_id, element)
    return list(shown.values())


def _opened(tree: LexborHTMLParser, element: LexborNode) -> LexborNode:
    holder = tree.create_node("slot")
    if element.tag != "noscript" and (contents := element.template_fragments()):
        holder.inner_html = contents[0].html or ""
    elif (text := element.first_child) is not None and text.is_text_node and not text.next:
        holder.inner_html = text.text_content or ""
    else:  # it is empty, or in SVG, where it holds elements
        return holder
    element.replace_with(holder, move=True)
    return holder
