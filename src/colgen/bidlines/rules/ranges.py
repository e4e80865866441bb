"""Limits of the file format that the model and several rules share."""

from typing import Annotated

from colgen.io.fields import whole

MAX_DAYS = 62
MAX_PAIRING_DAYS = 31
MAX_REST_DAYS = 14
MAX_LINE_CREDITS = 200_000
"""An objective is a table with a row for every number of credits that a line can reach."""

Credits = Annotated[int, whole(0, MAX_LINE_CREDITS, "minutes")]
CreditLimit = Annotated[int, whole(0, 10**12, "minutes")]
