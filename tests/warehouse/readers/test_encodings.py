"""Text files in Unicode's forms and in code pages."""

import pytest

from tests.warehouse.readers.builders import STAFF, read, told
from warehouse.readers.formats import limits

POLISH = ("Łukasz Wałęsa", "Małgorzata Żak", "Józef Śliwiński", "Paweł Dąbrowski")
WESTERN = ("Inês Araújo", "Zoë Müller", "José Muñoz", "Søren O’Neil")
JAPANESE = ("山田 はなこ", "佐藤 太郎", "上田 一郎")
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]


def named(*names, newline="\n"):
    rows = (f"E{place},{name},engineering,technician,20,40" for place, name in enumerate(names))
    return newline.join([STAFF.splitlines()[0], *rows, ""])


@pytest.mark.parametrize("form", UNICODE)
@pytest.mark.parametrize(("names", "newline"), [(("Tom Reed",), "\n"), ((*WESTERN, *JAPANESE), "\r\n")])
def test_unicode_is_read_without_a_word_whatever_the_setting(tmp_path, form, names, newline):
    files = {"staff.csv": named(*names, newline=newline).encode(form)}
    inputs = read(tmp_path, files, files={"staff": {"encoding": "cp1250"}})
    assert tuple(inputs.staff["name"]) == names and not inputs.issues


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1250", POLISH),
        ("iso8859-2", POLISH),
        ("cp1250", ("Jiří Dvořák",)),
        ("cp1251", ("Ірина Шевченко",)),
        ("cp1252", ("François Lefèvre", "Jürgen Weiß", "Conceição Gonçalves")),
        ("cp1253", ("Μαρία Παππά",)),
        ("cp1257", ("Jānis Bērziņš", "Līga Kalniņa")),
        ("cp932", JAPANESE),
        ("cp949", ("김민수", "이서연")),
    ],
)
def test_a_code_page_is_told_from_the_text_and_named_in_a_warning(tmp_path, page, names):
    inputs = read(tmp_path, {"staff.csv": named(*names).encode(page)})
    assert tuple(inputs.staff["name"]) == names and inputs.files[0].code_page == page
    assert not inputs.errors and f'encoding = "{page}"' in told(inputs)


@pytest.mark.parametrize(
    ("page", "names"), [("cp1252", WESTERN), ("cp852", POLISH), ("cp1254", ("Ayşe Doğan",))]
)
def test_names_that_may_be_misjudged_are_warned_of_until_the_setting_decides(tmp_path, page, names):
    files = {"staff.csv": named(*names).encode(page)}
    assert "encoding = " in told(read(tmp_path, files))
    inputs = read(tmp_path, files, files={"staff": {"encoding": page}})
    assert tuple(inputs.staff["name"]) == names and not inputs.issues


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250"])
def test_the_first_accent_may_come_after_a_megabyte_and_be_cut_by_a_block(tmp_path, encoding):
    head, row = "arrival,nights,status,segment\n", "2026-03-10,1,cancelled,"
    plain = head + f"{row}{'x' * 900}\n" * 1_081
    plain += row + "y" * (limits.LINE_BYTES - len(plain) - 2 * len(row) - 2) + "\n" + row
    assert len(plain) == limits.LINE_BYTES - 1
    inputs = read(tmp_path, {"reservations.csv": f"{plain}Święta służbowe\n".encode(encoding)})
    assert inputs.reservations["segment"][-1] == "Święta służbowe" and not inputs.issues
