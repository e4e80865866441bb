"""Bidlines instances and rosters as the tables of a workbook or of CSV files."""
