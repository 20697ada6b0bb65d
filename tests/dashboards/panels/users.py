"""Someone who reads a panel and clicks in it, with no browser."""

import re
from html import unescape

from dashboards.panels.editor import Editor
from dashboards.panels.office import Office, desk_of
from dashboards.panels.sick_call import SickCall
from dashboards.posting.remit import Remit
from dashboards.published import read_published
from flows.dashboard_services import SERVICES
from solvers.model import Place
from warehouse.rights import EVERYTHING


def plain_text(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html.replace("<wbr>", ""))).split())


class User:
    def __init__(self, panel):
        self.panel = panel
        self.look()

    def look(self, action=None):
        self.html = str(self.panel.answer(action))
        self.text = plain_text(self.html)
        return self

    def buttons(self):
        """Each with its label and its data."""
        for attributes, content in re.findall("<button([^>]*)>(.*?)</button>", self.html):
            named = {name: unescape(value) for name, value in re.findall(r'data-(\w+)="([^"]*)"', attributes)}
            yield named.get("opens") or plain_text(content), named

    def data(self, label):
        return next(data for text, data in self.buttons() if text.startswith(label))

    def click(self, label, **fields):
        view = re.search(r'data-view="(\d+)"', self.html)
        return self.look({"view": view and view[1], **self.data(label), **fields})

    def edit(self, cell, text="", button="Save", other=None):
        """`cell` is such as "A, Mon"."""
        where = self.data(cell)
        other = self.data(f"{other}, ")["line"] if other else ""
        return self.click(button, line=where["line"], day=where["day"], text=text, other=other)

    def hours(self, *cells):
        return [self.data(cell)["text"] for cell in cells]


def _office(desk, name, rights, hotel, department="front_office"):
    place = Place(hotel, department)
    with read_published(desk.folder, rights) as published:
        return Office.read(desk.folder, published, desk_of(desk.folder, place), Remit(name, rights, place))


def editor(desk, name="Maria", rights=EVERYTHING, hotel="H", department="front_office"):
    office = _office(desk, name, rights, hotel, department)
    return User(Editor(office, desk.monday, SERVICES.fill_gaps))


def sick_call(desk, day, rights=EVERYTHING, hotel="H"):
    return User(SickCall(_office(desk, "Maria", rights, hotel), desk.date(day)))
