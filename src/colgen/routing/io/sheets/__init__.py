"""The DecisionBrain workbook, and plans as tables."""
