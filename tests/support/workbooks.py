"""A small DecisionBrain workbook, as lists of rows that a test may change."""

import csv

import openpyxl

import colgen


def sheets():
    tasks = ["TaskId", "Latitude", "Longitude", "TaskDuration", "Skill", "Level", "OpeningTime", "ClosingTime"]
    return {
        "Employees": [
            ["EmployeeName", "Latitude", "Longitude", "Skill", "Level", "WorkingStartTime", "WorkingEndTime"],
            ["E1", "45.1", "-0.8", "Gas", 2, "8:00am", "6:00pm"],
            ["Équipe 2", "45.0", "-0.5", "Gas", 1, "8:00am", "4:15pm"],
        ],
        "Employees Unavailabilities": [
            ["EmployeeName", "Latitude", "Longitude", "Start", "End"],
            ["E1", "45.1", "-0.8", "3:00pm", "4:00pm"],
        ],
        "Tasks": [
            [*tasks, "FixedEmployee", "FixedStart"],
            ["T1", "45.05", "-0.7", 60, "Gas", 1, "8:00am", "6:00pm", None, None],
            ["T2", "45.0", "-0.5", 40, "Gaz", 2, "9:00am", "12:00pm", None, None],
            ["T3", "44.9", "-0.6", 90, "Gas", 1, "8:00am", "6:00pm", None, None],
        ],
        "Tasks Unavailabilities": [["TaskId", "Start", "End"], ["T1", "10:00am", "11:30am"]],
    }


def edited(*changes):
    """Each change is a sheet, a row's number, and its new cells by column."""
    book = sheets()
    for name, number, cells in changes:
        rows = book[name]
        rows += [list(rows[-1]) for _ in range(number - len(rows))]
        for column, cell in cells.items():
            rows[number - 1][rows[0].index(column)] = cell
    return book


def save_workbook(book, path):
    workbook = openpyxl.Workbook(write_only=True)
    for name, rows in book.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def save_folder(book, path):
    path.mkdir(exist_ok=True)
    for name, rows in book.items():
        with (path / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return path


def load(source, rules=None):
    return colgen.read(source, rules=rules)
