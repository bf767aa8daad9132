"""Messages and notes keep their facts wherever they go."""

import copy
import json
import pickle
import zipfile
from dataclasses import replace
from io import BytesIO

import pytest

from ionotrend.core import InputError, ReadOptions, Records, read_session
from ionotrend.core.errors import problem_of
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.messages import LEAVE_IT_OUT, Kind, Message, Note, Option, Weight, as_note, is_warning, joined
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.questions import Question
from ionotrend.core.results import frame_with_notes
from ionotrend.core.saving.note_facts import with_facts
from ionotrend.core.saving.session_file import MANIFEST, dataset_bytes, read_dataset, session_bytes

MERGE = Option("merge", ([["A", "B"]],))
DOUBT = Note("Odd. Try ", MERGE, ". ", LEAVE_IT_OUT, kind=Kind.STUCK, weight=Weight.WARNING).about("a.csv")
FETCHED = Note("From afar.", kind=Kind.FETCHED, source="CelesTrak")


def facts(notes):
    return [(note, vars(as_note(note))) for note in notes]


@pytest.mark.parametrize("carried", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_facts_reach_another_process(carried):
    assert facts([carried(DOUBT)]) == facts([DOUBT])
    question = carried(Question("Which?", "merge", ["A"], remedy=Message("Try ", MERGE)))
    assert (question.option, question.choices, problem_of(question)) == ("merge", ("A",), "Which?")
    assert str(question).parts == ("Which?", " ", "Try ", MERGE)


def test_options_outlast_wrapping_and_a_tables_cell():
    wrapped = InputError(Message("At noon: ", InputError(joined(["No.", "", DOUBT]))))
    assert str(wrapped) == "At noon: No. a.csv: Odd. Try ReadOptions(merge=[['A', 'B']]). Leave it out."
    frame = frame_with_notes([{"hour": 0, "note": ""}, {"hour": 1, "note": str(wrapped)}])
    assert MERGE in frame.sort_values("hour", ascending=False)["note"].iloc[0].parts


def test_a_note_is_a_string_to_its_users():
    plain = str(DOUBT)
    assert type(plain) is str
    assert (repr(DOUBT), hash(DOUBT), json.dumps(DOUBT)) == (repr(plain), hash(plain), json.dumps(plain))


def test_facts_are_saved_with_a_session_and_with_kept_work(network, tmp_path):
    notes = (DOUBT, "Stuck at one value, says the user, so use --unit.")
    records = replace(network, notes=notes)
    data = Data(Dataset.of(records, "memory"), second=records)
    data = replace(data, solar=data.solar | {"F10.7": replace(solar_series(), notes=(FETCHED,))})
    opened = read_session(Upload("saved", session_bytes(data, {})))
    assert facts(opened.dataset.notes) == facts(opened.second.notes[: len(notes)]) == facts(notes)
    assert facts(opened.solar["F10.7"].notes) == facts([FETCHED])
    (tmp_path / "kept").write_bytes(dataset_bytes(data.dataset))
    assert facts(read_dataset(tmp_path / "kept").notes) == facts(notes)


def test_a_warning_is_still_one_after_a_trip_through_xarray(network):
    notes = Records.from_xarray(replace(network, notes=(DOUBT, "Plain.")).to_xarray()).notes
    assert notes == (DOUBT, "Plain.")
    assert [(note.kind, is_warning(note)) for note in map(as_note, notes)] == [(Kind.STUCK, True), (Kind.OTHER, False)]


def test_a_notes_facts_hold_no_folder(tmp_path):
    folder = tmp_path / "private"
    folder.mkdir()
    (folder / "a.csv").write_text("station,date,foF2,mood\nBC840,1990-01,5,calm\n")
    (folder / "empty.csv").write_text("station,date,foF2\n")
    dataset = load_dataset(folder, None, ReadOptions())
    assert sum("private" in note for note in dataset.notes) == 2
    saved = session_bytes(Data(dataset, second=Data(dataset).records), {})
    assert b"private" not in zipfile.ZipFile(BytesIO(saved)).read(MANIFEST)


def test_an_older_files_notes_are_known_by_their_words():
    sentences = (
        "foF2 peaks at an odd local time: JR055 near 1 h.",
        "JR055 is at -54.6, 13.4, but the catalogue has it at 54.6, 13.4.",
        "The dates of 12 values lie in the future, up to 2099-12.",
        "Stuck at one value, and kept as read: JR055.",
        "Fetched from CelesTrak on 2026-01-01.",
        "Two codes at one site, kept apart: A and B. --merge A,B would join them.",
        "my--unit.csv: --time-zone was not applied, whatever --this is.",
    )
    notes = with_facts(sentences, None)
    assert notes == sentences
    assert list(map(is_warning, notes)) == [True] * 4 + [False] * 3
    assert (notes[4].kind, notes[4].source) == (Kind.FETCHED, "CelesTrak")
    options = [(part.name, part.values) for note in notes for part in note.parts if isinstance(part, Option)]
    assert options == [("merge", MERGE.values), ("time_zone", ())]
