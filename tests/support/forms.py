"""Reading a page's form as a browser would send it back."""

from html.parser import HTMLParser


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open = {}, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag in ("select", "textarea"):
            self.open = tag, attrs["name"]
            self.values[attrs["name"]] = ""
        elif tag == "option" and self.open and "selected" in attrs:
            self.values[self.open[1]] = attrs["value"]
        elif tag == "input" and attrs["type"] in ("checkbox", "radio"):
            if "checked" in attrs:
                self.values[attrs["name"]] = attrs.get("value", "on")
        elif tag == "input" and attrs["type"] != "file":
            self.values[attrs["name"]] = attrs.get("value", "")

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        if self.open and tag == self.open[0]:
            self.open = None


def shown_values(response):
    fields = _Fields()
    fields.feed(response.text.rpartition("<main")[2])
    return fields.values
