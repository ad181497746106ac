"""One table, written in many forms, gives the same numbers or a located error."""

import csv
import io
import random

import pytest

from parser.errors import InputError
from parser.inventory.filling import Inventory
from parser.source import Source, text_source
from tests.sheet.test_cells import workbook

# For each column: its label, its range, and how many of each unit make one of the wanted unit.
COLUMNS = {
    "pga_g": ("PGA", (0.01, 2), {"g": 1, "%g": 100, "gal": 980.665, "m/s²": 9.80665, "mg": 1000}),
    "story_height_m": ("Story height", (2, 6), {"m": 1, "mm": 1000, "ft": 1 / 0.3048}),
    "floor_weight_kn": ("Floor weight", (500, 9000), {"kN": 1, "MN": 1e-3, "tf": 1 / 9.80665}),
    "replacement_cost": ("Replacement cost", (1e3, 1e7), {"€": 1, "thousand $": 1e-3, "M€": 1e-6}),
    "hazard_factor": ("Hazard factor", (0.2, 3), {"(-)": 1, "%": 100}),
}


def typed(value, mark, thousands):
    return f"{value:,.10g}".translate({ord("."): mark, ord(","): thousands})


def one_form(draw):
    """The file, and the numbers that it stands for."""
    length, is_workbook = draw.randint(1, 5), draw.random() < 0.12
    mark, decimals = draw.choice(".,"), draw.choice([0, 1, 3, 3, 4])
    thousands = draw.choice(["", "", " ", "'", "." if mark == "," else ","])
    pattern = draw.choice(["{} ({})", "{} [{}]", "{}, {}", "{}\n({})", None])
    columns, expected = [["Building ID", "", *(f"1.{row:03}" for row in range(length))]], {}
    for name in draw.sample(sorted(COLUMNS), draw.randint(1, len(COLUMNS))):
        label, (low, high), units = COLUMNS[name]
        unit = draw.choice(sorted(units))
        values = [round(draw.uniform(low, high) * units[unit], decimals) for _ in range(length)]
        values = [float(f"{value:.10g}") for value in values]
        expected[name] = [value / units[unit] for value in values]
        is_stored = is_workbook and draw.random() < 0.7
        cells = values if is_stored else [typed(value, mark, thousands) for value in values]
        label = draw.choice([label, label.upper(), label.replace(" ", "_")])
        column = [pattern.format(label, unit.strip("()")) if pattern else label, unit, *cells]
        columns += [column] * draw.choice([1, 1, 1, 2])
    columns += [["Notes", "", *["a, b; c"] * length]] * draw.randint(0, 2)
    draw.shuffle(columns)
    header, unit_row, *rows = map(list, zip(*columns, strict=True))
    if draw.random() < 0.3:
        rows.insert(draw.randint(1, length), header)
    titles = draw.choice([[], [["Survey of May 3, 2020"], []]])
    rows = [*titles, header, *([] if pattern else [unit_row]), *rows]
    if is_workbook:
        return workbook(rows), expected
    text = io.StringIO()
    quoting = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    # Between commas, a lone 1.234 is taken for a decimal: no program puts thousands there so.
    delimiter = draw.choice(";\t|" if thousands == "." else ",;\t|")
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
    return text.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"])), expected


def numbers_in(data, names):
    """Through a template, as a batch reads them."""
    template = " ".join(f"{{{{ {name}|number }}}}" for name in names)
    inventory = Inventory(Source("sheet", data, None), text_source(template))
    buildings = [inventory.building(at, 0) for at in range(len(inventory))]
    if faults := [building.fault for building in buildings if building.fault]:
        raise InputError(*faults)
    return [[float(word) for word in building.deck.split()] for building in buildings]


def test_each_form_gives_the_same_numbers_or_a_located_error():
    draw, refused = random.Random(22), 0
    for _ in range(200):
        data, expected = one_form(draw)
        try:
            found = numbers_in(data, expected)
        except InputError as error:
            assert all(each.columns and "--decimal-mark" in each.text for each in error.messages)
            refused += 1
        else:
            rows = zip(*expected.values(), strict=True)
            assert found == [pytest.approx(list(row), rel=1e-12) for row in rows], data
    assert 0 < refused < 40
