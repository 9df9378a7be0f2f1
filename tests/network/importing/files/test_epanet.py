import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network.history.models import ChangeSet
from network.importing.files import sheets
from network.importing.kinds import record_kinds
from network.importing.problems import FileRefused
from network.pipes.models import Section
from network.topology.models import Node, Valve
from tests.network.importing.samples import read

MODEL = """[TITLE]
[JUNCTIONS]
A 10 0
B 10 100 day ; a comment
C 10 999
D 10
[RESERVOIRS]
R 60
[PIPES]
1 A B 1000 12 100 0 Open
2 B C 500 8 100 0 Closed
3 B C 500 8 100 0 Closed
[PUMPS]
P R A HEAD 1
[VALVES]
V D A 8 TCV 0
[DEMANDS]
C 10
C 20 day
[PATTERNS]
day 1 2
day 3
[CONTROLS]
LINK 3 OPEN AT TIME 1
[COORDINATES]
A 1 1
B 2 2
[END]
"""


def test_a_model_brings_its_nodes_and_valves_in_the_same_change(run):
    result = run("sections", MODEL, "--assume", "commissioned=1980")
    assert list(Section.objects.values_list("code", "length", "diameter", "geometry")) == [
        ("1", 304.8, 304.8, None),
        ("2", 152.4, 203.2, None),
        ("3", 152.4, 203.2, None),
    ]
    assert "coordinates were not used" in result.err
    assert {node.code: (node.kind, node.load, node.joined_to) for node in Node.objects.all()} == {
        "A": ("junction", None, "R"),
        "B": ("consumer", pytest.approx(12.618, abs=1e-3), ""),
        "C": ("consumer", pytest.approx(3.1545, abs=1e-3), ""),
        "D": ("junction", None, "R"),
        "R": ("source", None, ""),
    }
    assert set(Valve.objects.values_list("section__code", "node", "status")) == {
        ("2", "B", "closed"),
        ("1", "A", "open"),
    }
    assert not Valve.objects.filter(from_model=False).exists()
    assert "3 unchanged" in run("sections", MODEL).out
    assert "5 unchanged" in run("nodes", MODEL).out
    assert ChangeSet.objects.filter(source="import").count() == 1


def pipes_of(text):
    return read(text.encode(), record_kinds()["sections"].fields, assume={"commissioned": "1980"}).values


@settings(derandomize=True, max_examples=15, deadline=None)
@given(
    st.lists(st.tuples(st.integers(20, 9000), st.integers(50, 900)), min_size=1, max_size=4),
    st.sampled_from([" ", "\t", "  \t"]),
    st.sampled_from(["\n", "\r\n", " ;note\n"]),
)
def test_pipes_are_read_however_the_file_is_spaced(sizes, gap, end):
    lines = [gap.join(map(str, ["", f"p{at}", "A", "B", *size, 100])) for at, size in enumerate(sizes)]
    values = pipes_of(end.join(["[junctions]", "A 1", "[Pipes]", *lines, "[OPTIONS]", "units lps"]))
    assert list(zip(values["length"], values["diameter"], strict=True)) == sizes


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1000 12 100 0 Open", "", "Line 10 has too few"),
        ("1000", "1,000", "Line 10: “1,000”"),
        ("[END]", "[OPTIONS]\nUnits X", "unit of flow"),
    ],
)
def test_a_fault_names_its_line(old, new, cause):
    with pytest.raises(FileRefused, match=cause):
        pipes_of(MODEL.replace(old, new))


def test_a_model_with_too_many_pipes_is_refused(monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 2)
    with pytest.raises(FileRefused, match="over 2 rows"):
        pipes_of(MODEL)
