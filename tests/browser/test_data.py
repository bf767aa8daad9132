import archives
import pytest
from browsing import ForkedServer
from loopback import file_server, giro_reply, index_replies

NASTY = ["<img src=x onerror=alert(1)>", "=1+1", "$$x^$$"]


def semicolons(names=("Tromsø",)):
    rows = [
        f"{name};{name};{50 + i},5;{10 * i};{1980 + month // 12};{month % 12 + 1};{5 + (month * (i + 3)) % 7},25"
        for i, name in enumerate(names)
        for month in range(60)
    ]
    return "\n".join(["Messwerte der Station", "", "Code;Name;Lat;Lon;Year;Month;foF2 (MHz)", *rows]).encode("cp1252")


@pytest.mark.page("data")
def test_uploading_giro_and_a_semicolon_table(tab):
    with tab.page.expect_file_chooser():
        tab.page.get_by_text("Browse", exact=True).click()
    tab.until("Bokeh.index.query_one((view) => view.model.type.endsWith('FileDropper')).el.offsetHeight > 80")
    tab.upload({"giro.txt": archives.giro(archives.hourly(100)).encode(), "table.csv": semicolons()})
    tab.sees("at 2 stations", "recognised")
    assert "GIRO" in tab.text("recognised")
    tab.click("Replace the records")
    tab.sees("64 monthly values of foF2 at 2 stations")  # five years, and January to 10 April
    tab.open("Stations")
    tab.until("column('curves', 'station 2', 'tip')[0] === 'Somewhere (ZZ001)'")
    assert tab.column("curves", "station 1", "tip") == ["Tromsø"]
    first_value = "column('curves', 'station 2', 'ys')[0]?.find(Number.isFinite)"
    noon = tab.script(first_value)
    tab.open("Data")
    tab.choose("Local solar hour", "0")
    tab.sees("of 00:00 local solar time")
    tab.open("Stations")
    tab.until(f"{first_value} < args[0] - 3", noon)


@pytest.mark.page("variogram")
def test_a_failed_load_changes_nothing_and_the_mapping_can_be_corrected(tab, network):
    tab.drag_handle("range", 50, 0)
    tab.sees("The hand-tuned model")
    tab.open("Data")
    tab.upload({"two.csv": b"station,year,month,foF2,hmF2\nRL052,2020,1,5,300\n"})
    tab.page.locator(".question").get_by_text("several possible value columns").wait_for()
    tab.click("Replace the records")
    tab.page.locator("#messages").get_by_text("Choose one with “Value column”").wait_for()
    assert "30 stations" in tab.text()
    tab.click("Correct the reading")
    tab.page.locator(".toolbar").get_by_label("Value column").select_option(label="foF2")
    tab.sees("1 monthly value of foF2", "recognised")
    tab.click("Add to the records")
    tab.sees(f"{network.observed.sum() + 1:,} monthly values")
    tab.open("Variogram")
    tab.sees("The hand-tuned model")


def hourly(code, noon):
    rows = (
        f"{code},35,135,1990-01-{day:02d} {hour:02d}:00,{10 if hour == noon else 4}"
        for day in range(1, 16)
        for hour in range(24)
    )
    return "\n".join(["station,lat,lon,time,foF2", *rows]).encode()


@pytest.mark.page("data")
def test_files_of_one_name_are_all_kept_and_a_correction_stays_with_its_file(tab):
    tab.upload({"data.csv": hourly("JST", 12)})
    tab.sees("at 1 station,", "recognised")
    tab.click("Correct the reading")
    tab.page.get_by_label("Time zone").fill("9")
    tab.page.keyboard.press("Enter")
    tab.sees("time zone: 9", "recognised")
    payloads = [{"name": "data.csv", "mimeType": "text/csv", "buffer": hourly(code, 3)} for code in ("UT", "WRONG")]
    tab.page.locator("input.filepond--browser").set_input_files(payloads)
    tab.sees("at 3 stations", "recognised")
    assert tab.page.get_by_label("Time zone").input_value() == ""
    tab.page.locator(".filepond--item", has_text="(3)").locator(".filepond--action-revert-item-processing").click()
    tab.sees("at 2 stations", "recognised")
    tab.page.reload()
    tab.sees("time zone: 9", "recognised")
    tab.click("Replace the records")
    tab.sees("at 2 stations")
    tab.open("Stations")
    tab.until("column('curves', 'station 2', 'tip').length")
    assert [tab.script("column(...args)[0][0]", "curves", f"station {slot}", "ys") for slot in (1, 2)] == [10, 10]


@pytest.mark.page("data")
def test_questions_are_answered_one_after_another(tab):
    rows = (f"1,{day},{hour},{10_000 if hour == 12 else 4000},x" for day in range(1, 16) for hour in range(24))
    table = "\n".join([f"month,day,hour (IST),foF2 (kHz),{NASTY[0]}", *rows]).encode()
    tab.upload({"spare.csv": semicolons(), "mine.csv": table})
    question = tab.page.locator(".question")

    def type_into(label, text):
        question.get_by_label(label, exact=True).locator("visible=true").click()
        tab.page.keyboard.type(f"{text}\n")

    type_into("Year", "1990")
    question.get_by_role("combobox", name="Time zone").click()
    tab.page.keyboard.press("ArrowDown")
    tab.page.keyboard.press("Enter")
    type_into("Position", "28.6, 82.5")
    tab.sees("at 2 stations", "recognised")
    question.wait_for(state="hidden")
    tab.page.reload()
    tab.sees("at 2 stations", "recognised")
    tab.page.locator(".files select").select_option(label="spare.csv")
    tab.sees("spare.csv", "preview")
    tab.click("Remove this file")
    tab.sees("at 1 station", "recognised")
    tab.sees("foF2, kHz → MHz", "preview")
    assert NASTY[0] in tab.text("preview")
    tab.until("column('dropped-daily', 'station 1', 'y')[12] === 10")


def test_users_text_stays_text(tab):
    tab.page.on("dialog", lambda dialog: pytest.fail("A name ran as a script."))
    tab.open("Data")
    tab.upload({f"{NASTY[0]}.csv": semicolons(NASTY).replace(b"foF2 (MHz)", b"$$x^$$ (<b>)")})
    tab.sees("at 3 stations", "recognised")
    tab.click("Replace the records")
    tab.sees("at 3 stations")
    for page in ("Components", "Variogram", "Stations"):
        tab.open(page)
        assert not tab.page.locator("img[src=x]").count()
    index = next(i for i, tip in enumerate(tab.column("station-map", "stations", "tip")) if "img" in tip)
    tab.page.mouse.move(*tab.mark("station-map", "stations", index))
    tab.page.locator(".bk-Tooltip").get_by_text(NASTY[0]).wait_for()
    assert NASTY[0] in tab.page.locator(".station-picker").inner_text()


def test_from_the_first_screen_to_a_trend_on_fetched_records_with_f30(open_tab):
    answers = {f"BC840 {year}": [giro_reply("BC840", year)] for year in range(2014, 2020)} | index_replies(2013, 2020)
    with (
        file_server(answers) as (address, asked),
        ForkedServer(environment={"IONOTREND_MIRROR": address, "no_proxy": "127.0.0.1"}) as server,
    ):
        tab = open_tab(server)
        assert "Simulated data, planted trend −5 kHz/year" in tab.page.locator(".badge").inner_text()
        tab.click("Get real data")
        tab.sees("Click stations on the map", "plan")
        tips = tab.column_changes("catalogue", "stations", "tip", [])
        tab.page.mouse.click(
            *tab.mark("catalogue", "stations", next(i for i, tip in enumerate(tips) if "BC840" in tip))
        )
        tab.choose("From", "2014")
        tab.choose("To", "2019")
        tab.sees("6 requests to GIRO", "plan")
        tab.sees("CC BY-NC-SA", "plan")
        assert not asked

        tab.click("The 2017 authors' table")
        tab.page.locator(".download").get_by_text(f"Try {address}/DATA_PROC.csv in a browser").wait_for()
        tab.click("Solar indices")
        tab.page.locator(".download").get_by_text("F30: 2013-01 to 2020-12, from Nobeyama").wait_for()
        tab.click("Fetch")
        tab.page.locator(".download").get_by_text("3 of 6").wait_for()
        tab.click("Cancel")
        tab.sees("Already here", "plan")
        tab.click("Fetch")
        tab.sees("72 monthly values of foF2 at 1 station", "recognised")
        assert asked.count("BC840 2014") == 1
        tab.click("Replace the records")
        tab.sees("72 monthly values")
        tab.open("Trend")
        tab.click("F30")
        tab.sees("F30, weighed by the data")
        tab.click("F10.7")
        tab.sees("at 1 station over 2014–2019, allowing for F30.")
        tab.context.close()
