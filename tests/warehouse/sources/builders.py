"""A portfolio with a source, and ways to pull it and to read what came."""

import threading
from collections import Counter
from contextlib import contextmanager, suppress
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx

from schemas.horizon import Horizon
from tests.warehouse.sources.stand_ins import DAY, ZONE, Booking, nights
from warehouse.gate import Accepted, judge
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel
from warehouse.sources.pull import pull
from warehouse.sources.source import sources_of
from warehouse.sources.visit import Network, PassingSourceError, Visit

TODAY = date(2027, 3, 10)
NOWHERE = "http://127.0.0.1:9"  # a stand-in answers in place of the socket


def write_settings(folder, source, table="hotels.H.sources", more=""):
    text = f'rooms = 300\ntimezone = "{ZONE}"\n{more}\n[hotels.H]\n[[{table}]]\n{source}\n'
    (folder / "innshift.toml").write_text(text, "utf-8")
    return folder


def system_source(system, base_url=NOWHERE, history_days=60):
    return f'{system.settings}\nkey_env = "PMS_KEY"\nbase_url = "{base_url}"\nhistory_days = {history_days}\n'


def visit_to(folder, clock=None, stand_in=None):
    network = Network(transport=stand_in and httpx.MockTransport(stand_in))
    if clock:
        network.now, network.sleep = clock.now, clock.sleep
    return Visit(sources_of(folder, load_settings(folder), ["H"])[0], network)


def pulled(folder, clock=None, stand_in=None):
    """With a night's three tries."""
    visit = visit_to(folder, clock, stand_in)
    for _ in range(2):
        with suppress(PassingSourceError):
            return pull(visit)
    return pull(visit)


def read(folder, as_of=TODAY - DAY, hotel_id="H"):
    hotel = load_settings(folder).hotels[hotel_id]
    inputs = read_hotel(folder, hotel_id, hotel.model_copy(update={"as_of": as_of}))
    assert inputs.errors == ()
    return inputs


def gate_errors(inputs, last_night, as_of):
    kinds = [kind for kind in ("reservations", "occupancy") if getattr(last_night, kind) is not None]
    tables = {kind: getattr(last_night, kind) for kind in kinds}
    accepted = Accepted(as_of - DAY, dict.fromkeys(kinds, as_of - DAY), tables)
    return list(judge(inputs, accepted, Horizon(as_of, 14, ZONE)).errors)


def daily(inputs):
    """Rooms, arrivals and departures of each day that has any."""
    if inputs.reservations is None:
        rows = inputs.occupancy.select("date", "rooms_occupied", "arrivals", "departures").rows()
        return {day: tuple(figures) for day, *figures in rows if any(figures)}
    return counted(
        inputs.reservations.filter(status="confirmed").select("arrival", "departure", "rooms").rows()
    )


def counted(stays):
    rooms, arrivals, departures = Counter(), Counter(), Counter()
    for (arrival, departure, count), times in Counter(stays).items():
        rooms.update(dict.fromkeys(nights(arrival, departure), count * times))
        arrivals[arrival] += count * times
        departures[departure] += count * times
    return {day: (rooms[day], arrivals[day], departures[day]) for day in {*rooms, *arrivals, *departures}}


def daily_of(bookings):
    return counted(
        (each.arrival, each.departure, 1)
        for each in bookings
        if each.status == "confirmed" and not each.is_parking
    )


def steady_bookings(first=TODAY - 50 * DAY, days=60, a_day=3):
    """Each day the same few stays arrive, of one night and more, booked a week before."""
    return [
        Booking(
            1000 + day * a_day + each,
            arrival := first + day * DAY,
            arrival + (each + 1) * DAY,
            arrival - 7 * DAY,
        )
        for day in range(days)
        for each in range(a_day)
    ]


def everything_written(folder):
    return b"".join(
        path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.suffix != ".toml"
    )


@contextmanager
def on_loopback(answer, certificate=None):
    """Serves a function from httpx's request to its response. Gives the address."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            response = answer(
                httpx.Request(self.command, address + self.path, headers=self.headers.items(), content=body)
            )
            self.send_response_only(response.status_code)
            for header in response.headers.items():
                self.send_header(*header)
            self.end_headers()
            with suppress(OSError):
                self.wfile.write(response.content)

        do_POST = do_HEAD = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if certificate:
            server.socket = certificate.wrap_socket(server.socket, server_side=True)
        address = f"http{'s' if certificate else ''}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield address
        finally:
            server.shutdown()
