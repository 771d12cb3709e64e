"""Programs written for a release keep working, and what they pickled opens.

`data/format-1` is what `released.py` recorded on commit e2c5bc3. It never changes.
"""

import json
import pickle
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import fastfib
import released

DATA = Path(__file__).parent / "data" / "format-1"
SIGNATURES = json.loads((DATA / "signatures.json").read_text())
PUBLIC = released.public_objects()


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_released_signature_only_gains_options(name):
    then, now = SIGNATURES[name], released.parameters(PUBLIC[name])
    assert now[: len(then)] == then
    assert all(default is not None for _, _, default in now[len(then) :])


@pytest.mark.parametrize("protocol", range(6))
def test_released_pickles_open_whole(protocol):
    stored = pickle.loads((DATA / f"protocol-{protocol}.pickle").read_bytes())
    assert [(type(z), z.a, z.b) for z in stored["zphi"]] == [
        (fastfib.ZPhi, 1, 0),
        (fastfib.ZPhi, -(3**200), 7),
    ]
    assert (type(stored["digits"]), stored["digits"]) == (fastfib.Digits, (-1, 21, "354", "075"))
    assert len(stored["by name"]) == 27
    assert all(value is PUBLIC[name] for name, value in stored["by name"].items())

    race, (rows, dropped) = stored["race"], stored["race as data"]
    assert (type(race), race.rows, race.dropped) == (fastfib.bench.Comparison, rows, dropped)
    names = {row["contender"] for row in rows}
    for text in [repr(race), race._repr_html_()]:
        assert all(part in text for part in [*names, *dropped.values()])
    assert names <= {line.get_label() for line in race.plot(Figure().subplots()).lines}
