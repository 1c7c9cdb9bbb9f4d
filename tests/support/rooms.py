"""A room on the tiny case, with no server."""

from time import monotonic, sleep

from model import solve
from model.service.rooms.questions import new_question
from model.service.rooms.rooms import Rooms
from model.service.store.store import Store
from tests.support.cases import TINY, case_of
from tests.support.server import PATIENCE

HOST, ANN, BEN, CAT = (letter * 64 for letter in "fabc")


class Workshop:
    def __init__(self, folder, levers=("collection_rate", "dismantling_rate"), goal=0.0, text="How much?"):
        self.store, self.case = Store(folder), case_of(TINY)
        self.rooms = Rooms(self.store.database)
        self.store.on_forgetting.append(self.rooms.refresh)
        self.question = new_question(text, self.case.default_scenario, levers, goal)
        self.code = self.rooms.start(HOST, self.case, self.question)

    @property
    def room(self):
        return self.rooms.room(self.code)

    def send(self, key, name, **moves):
        """Returns the entry's id."""
        self.rooms.send(key, self.code, self.room.round.turn, name, moves)
        return self.rooms.seat(key, self.room).entry

    def send_solved(self, key, name, **moves):
        entry = self.send(key, name, **moves)
        self.rooms.record(self.code, entry, solve(self.case, self.room.round.scenario(moves)))
        return entry


def eventually(is_so):
    deadline = monotonic() + PATIENCE
    while not is_so():
        assert monotonic() < deadline
        sleep(0.02)
