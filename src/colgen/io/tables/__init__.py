"""Tables in workbooks and CSV files, as people save them. Knows no application.

`workbook` and `book` give the sheets of a workbook or a folder, `table.read_table` finds a layout's columns in a sheet,
and `cells`, `dates` and `durations` turn cells into values. `delimited` and `workbook_writing` write tables.
"""
