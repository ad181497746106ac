"""A city that does not exist, in the open Pacific, as inventories and a ShakeMap.

python -m benchmarks.made_up_city writes city.xlsx, town.csv and town-grid.xml in decks/templates.
"""

import csv
import math
import random

from tests.support import DECKS

# Share, type, code levels, occupancies, most stories, and the cost of a story in thousands.
STOCK = [
    (34, "W1", "HC MC LC PC", "RES1", 2, 250),
    (8, "W2", "HC MC LC PC", "RES3 COM1 EDU1", 3, 900),
    (10, "URM", "LC PC", "COM1 RES3 REL1", 4, 700),
    (7, "RM1", "HC MC LC", "COM1 COM2 EDU1", 4, 900),
    (4, "PC1", "MC LC PC", "IND2 COM2", 1, 3000),
    (11, "C1", "HC MC LC PC", "COM4 RES3 GOV1", 14, 1800),
    (11, "C2", "HC MC LC PC", "RES3 COM4 COM6", 18, 1800),
    (4, "C3", "LC PC", "RES3 COM1", 8, 1200),
    (7, "S1", "HC MC LC", "COM4 RES4", 24, 2400),
    (4, "S2", "HC MC LC", "COM4 IND1", 12, 2000),
]
DISTRICTS = {"Harbour": (0, 0), "Old town": (1.6, 1.2), "Hills": (4.5, 2.4), "Plain": (5, -1)}
SYSTEMS = ("steel frame", "concrete frame", "concrete wall")


def city_rows(count):
    """With the header. Shaking falls off to the east, away from a fault along the shore."""
    draw = random.Random(1)
    yield [
        *("Building ID", "Name", "District", "Type", "Code", "Occupancy", "Stories", "PGA (g)"),
        *("Replacement cost", "Latitude", "Longitude"),
    ]
    for number in range(1, count + 1):
        (stock,) = draw.choices(STOCK, [each[0] for each in STOCK])
        _, kind, codes, uses, tallest, story_cost = stock
        district, centre = draw.choice(list(DISTRICTS.items()))
        east, north = (draw.gauss(km, 0.8) for km in centre)
        stories = draw.randint(1, tallest)
        pga = 0.42 * math.exp(-0.11 * east + draw.gauss(0, 0.1))
        yield [
            *(f"M-{number:03}", f"Made-up building {number}", district, kind),
            *(draw.choice(codes.split()), draw.choice(uses.split()), stories, round(pga, 2)),
            1000 * round(stories * story_cost * draw.uniform(0.7, 1.4)),
            *(round(30 + north / 111.2, 5), round(-140 + east / 96.3, 5)),
        ]


def town_rows(count):
    """With the header. As the SimCenter lists buildings: a year built, and no code or shaking."""
    draw, rows = random.Random(2), city_rows(count)
    next(rows)
    yield [
        *("id", "District", "StructureType", "OccupancyClass", "NumberOfStories", "YearBuilt"),
        *("ReplacementCost", "Longitude", "Latitude"),
    ]
    for number, (*_, district, kind, _, use, stories, _, cost, north, east) in enumerate(rows, 1):
        year = draw.randint(1890, 1940 if kind == "URM" else 2020)
        yield [number, district, kind, use, stories, year, cost, east, north]


def grid_text(columns=21, rows=17):
    """A ShakeMap that covers every building. The fault runs north, 3 km west of the harbour."""
    west, east, south, north = -140.1, -139.85, 29.9, 30.1
    fields = {"LON": "dd", "LAT": "dd", "PGA": "%g", "PSA03": "%g", "PSA10": "%g"}
    lines = [
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>',
        "<!-- Made up: this earthquake did not happen. -->",
        '<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="made-up">',
        '<event event_id="made-up" magnitude="6.8" depth="10.0" lat="30.02" lon="-140.03"/>',
        f'<grid_specification lon_min="{west}" lat_min="{south}" lon_max="{east}" '
        f'lat_max="{north}" nlon="{columns}" nlat="{rows}"/>',
        *(
            f'<grid_field index="{at}" name="{name}" units="{unit}"/>'
            for at, (name, unit) in enumerate(fields.items(), start=1)
        ),
        "<grid_data>",
    ]
    for row in range(rows):
        for column in range(columns):
            x = west + (east - west) * column / (columns - 1)
            y = north - (north - south) * row / (rows - 1)
            pga = 48 * math.exp(-0.09 * abs(96.3 * (x + 140.03)))
            soil = 1 + 0.5 * math.exp(-((111.2 * (y - 29.99) / 1.5) ** 2))  # a buried valley
            lines.append(f"{x:.4f} {y:.4f} {pga:.1f} {2.2 * pga:.1f} {1.1 * pga * soil:.1f}")
    return "\n".join([*lines, "</grid_data>", "</shakemap_grid>", ""])


def screening_rows(count, hazus):
    """With the header. Buildings of the kinds and heights that DAMAGE takes."""
    draw = random.Random(1)
    yield [
        *("Building ID", "Name", "Stories", "Story height (ft)", "Floor weight (kips)", "System"),
        *("Quality", "Magnitude", "SDS (g)", "SD1 (g)", "Replacement cost"),
        *(("Type", "Code", "Occupancy") if hazus else ()),
    ]
    for number in range(1, count + 1):
        system, kind = draw.choice(list(zip(SYSTEMS, ("S1", "C1", "C2"), strict=True)))
        yield [
            *(f"M-{number:03}", f"Made-up building {number}", draw.randint(5, 16)),
            *(draw.choice([9.5, 12, 12.5]), draw.randint(800, 2000), system),
            *(draw.choice(["poor", "average", "good"]), 7),
            *(draw.randint(50, 110) / 100, draw.randint(20, 45) / 100),
            100_000 * draw.randint(30, 300),
            *((kind, "MC", "COM4") if hazus else ()),
        ]


def save_workbook(rows, path):
    import openpyxl

    book = openpyxl.Workbook()
    book.properties.creator = None
    book.active.title = "Made-up city"
    book.active.append(["A made-up city: none of these buildings, or their shaking, is real."])
    for row in rows:
        book.active.append(row)
    for column in book.active[2]:
        book.active.column_dimensions[column.column_letter].width = 20
    book.save(path)


if __name__ == "__main__":
    save_workbook(city_rows(500), DECKS / "templates/city.xlsx")
    (DECKS / "templates/town-grid.xml").write_text(grid_text(), newline="\n")
    with (DECKS / "templates/town.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(town_rows(300))
