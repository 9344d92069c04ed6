"""Reads an HTML page."""

from html.parser import HTMLParser

AWKWARD = ["<script>alert(1)</script>", r"$\nosuch{$", "_hidden"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.text.append(text)
