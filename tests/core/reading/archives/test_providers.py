import archives
import numpy as np
import pytest
from archives import hourly, noon_medians
from samples import ROOT

from ionotrend.core import InputError, Quantity, ReadOptions, read_records
from ionotrend.core.arrays import month_label
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.questions import Question

PROVIDERS = ROOT / "tests" / "inputs" / "providers"
KOKUBUNJI = ("TO536", 35.71, 139.49)


def read(*contents, **options):
    uploads = [Upload("JR055", content.encode()) for content in contents]
    return read_records(uploads, options=ReadOptions(**options))


def notes_of(records):
    return " ".join(records.notes)


@pytest.mark.parametrize(
    ("name", "quantity", "site", "month", "value"),
    [
        ("nict_auto.txt", "foF2 (MHz)", KOKUBUNJI, "2021-06", 10.2),
        ("nict_auto.txt", "fmin (MHz)", KOKUBUNJI, "2021-06", 2.12),
        ("nict_auto.txt", "foE (MHz)", KOKUBUNJI, "2021-06", 3.12),
        ("nict_auto.txt", "h'F (km)", KOKUBUNJI, "2021-06", 226),
        ("spec_nict_manual_foE.txt", "foE (MHz)", KOKUBUNJI, "2005-06", 3.6),
        ("spec_nict_manual_foE.txt", "foF1 (MHz)", KOKUBUNJI, "2005-06", 4.8),
        ("spec_nict_manual_foE.txt", "foF2 (MHz)", KOKUBUNJI, "2005-06", 6.6),
        ("XX123_2020095104500.SAO", "foF2 (MHz)", ("XX123", 50, 19), "2020-04", 6.25),
        ("spec_spidr_element_foF2.txt", "foF2 (MHz)", ("BC840",), "2001-01", 7.6),
        ("spec_bom_407200.55", "foF2 (MHz)", ("4072", -54.5, 158.95), "1955-06", 7),
        ("spec_bom_285600.95", "foF2 (MHz)", ("2856", -22.25, 114.08), "1995-06", 7),
        ("spec_iiwg.txt", "foF2 (MHz)", ("XX050", 50, 0), "1985-02", 6.5),
    ],
)
def test_providers_inputs(name, quantity, site, month, value):
    records = read_records(PROVIDERS / name, options=ReadOptions(quantity=quantity, min_days=1))
    assert (records.stations[0], records.latitude[0], records.longitude[0])[: len(site)] == site
    assert (records.quantity.label, month_label(records.months[0])) == (quantity, month)
    assert records.values.tolist() == [[pytest.approx(value)]]


@pytest.mark.parametrize(("skipped", "values"), [((), [8.1, 9.2, 10.3]), ("letters", [8.1, 9.2, 10.3, 11.4])])
def test_ukssdc_follows_a_change_of_zone(skipped, values):
    options = ReadOptions(skip_repairs=skipped)
    records = read_records(PROVIDERS / "ukssdc_medians.txt", PROVIDERS / "stations.csv", options=options)
    assert (month_label(records.months[0]), records.values.tolist()) == ("1970-01", [values])
    assert "zone changes (UT, UT-4)" in notes_of(records)
    assert "counts, ranges, quartiles, deciles were not read" in notes_of(records)


@pytest.mark.parametrize("hours_east", [0, -4, 11])
@pytest.mark.parametrize("hour", [0, 12, 23])
def test_ukssdc_hours_stay_in_their_month(hours_east, hour):
    soundings = hourly(59)
    records = read(archives.ukssdc(soundings, hours_east), position=(10, 150), hour=hour)
    chosen = soundings[soundings.index.hour == (hour - 10) % 24]
    assert month_label(records.months[0]) == "1990-01"
    np.testing.assert_allclose(records.values[0], chosen.groupby(chosen.index.month).median(), atol=0.051)


@pytest.mark.parametrize(
    ("content", "asked", "quantity", "value"),
    [
        (archives.sao(hourly(12)), "hmF2", Quantity("hmF2", "km"), 250),
        (archives.sao(hourly(12)), "M3000F2", Quantity("M(3000)F2"), 3.1),
        (archives.iiwg(hourly(12)), "foE", Quantity("foE", "MHz"), 3.1),
        (archives.ukssdc(hourly(12)), "foF1", Quantity("foF1", "MHz"), 4.1),
        (archives.bom(hourly(12) * 0 + 31).replace("376300", "376320"), "foE", Quantity("foE", "MHz"), 3.1),
        (archives.bom(hourly(12) * 0 + 41).replace("376300", "376310"), "foF1", Quantity("foF1", "MHz"), 4.1),
        (archives.bom(hourly(12) * 0 + 4.1).replace("376300", "376310"), "foF1", Quantity("foF1", "MHz"), 4.1),
        (archives.giro(hourly(12) * 0).replace("hmF2", "hF"), "h'F", Quantity("h'F", "km"), 250),
        (archives.giro(hourly(12) * 0 + 20).replace("foF2", "MUF(D)"), "MUF(D)", Quantity("MUF(D)", "MHz"), 20),
        (archives.giro(hourly(12) * 0 + 20).replace("foF2", "MUFD"), "MUF3000", Quantity("MUF(3000)F2", "MHz"), 20),
        (archives.giro(hourly(12) * 0 + 7000).replace("MHz", "kHz"), "foF2", Quantity("foF2", "MHz"), 7),
    ],
    ids=lambda given: given if isinstance(given, str) and len(given) < 10 else "",
)
def test_any_quantity_at_its_own_scale(content, asked, quantity, value):
    records = read(content, quantity=asked)
    assert (records.quantity, records.values.tolist()) == (quantity, [[value]])


@pytest.mark.parametrize("layout", ["giro", "bom", "nict", "nict_auto", "spidr", "ukssdc", "sao", "iiwg"])
def test_a_files_quantity_is_never_relabelled(layout):
    with pytest.raises(InputError, match=r"has no NmF2, only .*foF2"):
        read(getattr(archives, layout)(hourly(2)), quantity="NmF2")


def test_bom_files_of_other_parameters_are_skipped_and_named():
    content = archives.bom(hourly(12))
    assert "has no foF2, only foE" in notes_of(read(content, content.replace("376300", "376320")))


@pytest.mark.parametrize(
    ("content", "option", "answer", "longitude"),
    [
        (archives.iiwg(hourly(), meridian=75), "time_zone", "-5", -75),
        (archives.iiwg(hourly(), unit="units"), "unit", "0.1 MHz", -75),
        (archives.spidr(hourly() * 10).replace("MHz", "MHz*10"), "unit", "0.1 MHz", -105.3),
        (archives.spidr(hourly()).replace("#>", "#Ship time is used", 1), "time_zone", "UT", -105.3),
    ],
    ids=["meridian", "IIWG unit", "SPIDR unit", "SPIDR zone"],
)
def test_what_could_change_a_number_is_asked(content, option, answer, longitude):
    with pytest.raises(Question) as question:
        read(content)
    assert question.value.option == option
    np.testing.assert_allclose(read(content, **{option: answer}).values[0], noon_medians(hourly(), longitude))


@pytest.mark.parametrize("line_a_day", [True, False])
def test_iiwg_days_of_unequal_length(line_a_day):
    soundings = hourly().iloc[np.arange(960) % 50 != 7]
    records = read(archives.iiwg(soundings, line_a_day=line_a_day))
    np.testing.assert_allclose(records.values[0], noon_medians(soundings, -75))


def test_sao_letters_fills_and_distances():
    soundings = hourly(2)
    assert "qualifying letters J were taken as measured" in notes_of(read(archives.sao(soundings, "J"), min_days=1))
    for content, quantity, reason in [
        (archives.sao(soundings, "U"), "foF2", "qualifying letters"),
        (archives.sao(soundings * np.nan), "foF2", "no value: 48"),
        (archives.sao(soundings, distance=1500), "M(3000)F2", "no value: 48"),
    ]:
        with pytest.raises(InputError, match=reason):
            read(content, min_days=1, quantity=quantity)


def test_giro_at_another_distance_is_not_the_usual_factor():
    content = archives.giro(hourly(2)).replace("foF2", "MD").replace("Requested", "Distance D for MUF: 1500 km")
    with pytest.raises(Question, match="only hmF2, MD"):
        read(content, quantity="M(3000)F2")


def test_giros_warning_is_told_without_its_header():
    warning = "# STATUS: WARNING for 192.0.2.77\n"
    for contents in ([warning, archives.giro(hourly())], [warning + archives.giro(hourly())]):
        notes = notes_of(read(*contents))
        assert ("GIRO answered with a warning" in notes, "192.0.2" in notes) == (True, False)


def test_spidr_flux_is_left_to_the_reader_of_indices():
    with pytest.raises(InputError, match=r"(?i)ind(ex|ices)"):
        read_records(PROVIDERS / "spidr_flux.dat")


def test_an_archives_minor_quantity_in_a_table_leaves_fof2_the_choice():
    assert read("station,year,month,foF2,fxI\nJR055,1990,1,7,8\n").values.tolist() == [[7]]
