"""Mixed-integer programs in HiGHS: over known columns, and compact ones."""
