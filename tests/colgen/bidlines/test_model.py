import contextlib
import json
import re

import pytest
import samples
from documents import changed, places

import colgen
from colgen import InputError
from colgen.bidlines.bounds.screen import impossible
from colgen.bidlines.model import Instance

SCHEMA = Instance.model_json_schema()
TYPES = {"object": dict, "array": list, "string": str, "integer": int, "number": int | float, "null": type(None)}
KEYWORDS = {
    "$ref": lambda value, name: conforms(value, SCHEMA["$defs"][name.split("/")[-1]]),
    "anyOf": lambda value, schemas: any(conforms(value, schema) for schema in schemas),
    "const": lambda value, only: value == only,
    "minimum": lambda value, least: value >= least,
    "maximum": lambda value, most: value <= most,
    **dict.fromkeys(("minLength", "minItems"), lambda value, least: len(value) >= least),
    **dict.fromkeys(("maxLength", "maxItems"), lambda value, most: len(value) <= most),
    "pattern": lambda value, pattern: re.search(pattern, value),
    "items": lambda value, schema: all(conforms(entry, schema) for entry in value),
    "propertyNames": lambda value, schema: all(conforms(key, schema) for key in value),
    "required": lambda value, names: set(names) <= set(value),
}


def conforms(value, schema):
    """A validator for the keywords that our schema uses. Any other is a KeyError."""
    if isinstance(schema, bool):
        return schema
    rest = {key: part for key, part in schema.items() if key not in ("$defs", "title", "description", "default")}
    if "type" in rest and (isinstance(value, bool) or not isinstance(value, TYPES[rest.pop("type")])):
        return False
    named, others = rest.pop("properties", {}), rest.pop("additionalProperties", True)
    for pattern, part in rest.pop("patternProperties", {}).items():
        named = named | {key: part for key in value if re.search(pattern, key)}
    if isinstance(value, dict) and not all(conforms(part, named.get(key, others)) for key, part in value.items()):
        return False
    return all(KEYWORDS[keyword](value, argument) for keyword, argument in rest.items())


BAD_VALUES = [
    ("crew.0.bids.pairings.P1", 1.5, '(id "C1"), bids.pairings.P1: must be a whole number of points, not 1.5'),
    ("crew.0.bids.pairings.P1", "30", 'not "30"; remove the quotes'),
    ("crew.0.bids.pairings.P1", True, "not true"),
    ("crew.0.bids.days_off.2027-01-04", -1_000_001, "must be from -1,000,000 to 1,000,000 points"),
    ("crew.0.bids.days_off", {"4 Jan": 1}, 'bids.days_off: must be a date such as "2027-01-03", not "4 Jan"'),
    ("crew.0.bids.pairings", ["P1"], "bids.pairings: must be an object in { }, not a list"),
    ("crew.0.bids.day_off", {}, 'did you mean "days_off"?'),
    ("crew.0.qualifications", "ETOPS", "must be a list in [ ]"),
    ("crew.0.base", "", "must not be empty"),
    ("crew", [], "at least one crew member"),
    ("pairings.0.crew_required", 0, "must be from 1 to 100 seats"),
    ("pairings.0.start", "2027-01-03T06:10Z", "has a time zone"),
    ("rules.rolling_credit_limits.0.days", 0, "must be from 1 to 366 days"),
    ("rules.rolling_credit_limits", [{"days": 7, "max_credits": 999}] * 11, "the limit is 10"),
    ("equity.credits_per_day_off", 0, "must be from 1 to 100,000 minutes, not 0"),
    ("equity.credits_per_day_off", float("nan"), "not NaN"),
    ("equity.days_off_target", "14", 'must be a number of days, not "14"'),
]
BAD_RELATIONS = [
    ("crew.0.bids.pairings.P9", 1, 'bids.pairings.P9: no pairing has the id "P9"'),
    ("crew.0.bids.days_off.2027-01-15", 1, "2027-01-15 is outside the horizon, 2027-01-01 to 2027-01-14"),
    ("crew.0.bids.days_off.2027-01-04T00:00", 1, 'has the day "2027-01-04" twice'),
    ("equity.days_off_target", 14.5, "14.5 is more than the horizon's 14 days"),
    ("pairings.1.base", "YVR", '(id "P2"): no line can hold it: no crew member'),
    ("pairings.3.requires", ["ETOPS"], '(id "P4"): no line can hold it: no crew member'),
    ("pairings.1.credits", 1001, "no line can hold it: it has 1,001 credits, and the rolling limit for 7 days"),
]


@pytest.mark.parametrize(("place", "value", "message"), BAD_VALUES + BAD_RELATIONS)
def test_a_bad_optional_field_is_named(place, value, message):
    with pytest.raises(InputError, match=re.escape(message)):
        colgen.read(changed(samples.full_month(), place, value))


def test_a_roster_can_be_checked_against_a_qualification_that_nobody_holds():
    verdict = colgen.check(changed(samples.full_month(), "crew.0.qualifications", []), samples.full_roster())
    assert verdict.broken == ("C1: lacks the qualification ETOPS for P1",)


def test_the_seats_and_the_demands_of_a_month_are_limited():
    month, trip = samples.month(), samples.month()["pairings"][0]
    with pytest.raises(InputError, match="200,100 seats in all"):
        colgen.read(month | {"pairings": [trip | {"id": f"P{k}", "crew_required": 100} for k in range(2001)]})
    month["crew"] = [{"id": f"C{k}"} for k in range(5000)]
    with pytest.raises(InputError, match="with 5,000 crew the limit is 4,000"):
        colgen.read(month | {"pairings": [trip | {"id": f"P{k}", "requires": [f"Q{k}"]} for k in range(4001)]})


@pytest.mark.parametrize("junk", [None, True, -1, 0, 10**400, float("inf"), "", "x", [], [[]], {}, {"": 1}, {1: 1}])
def test_junk_in_any_place_raises_only_our_own_error(junk):
    for place in places(samples.full_month()):
        with contextlib.suppress(InputError):
            assert isinstance(impossible(colgen.read(changed(samples.full_month(), place, junk))), list)


def test_the_schema_accepts_the_example_and_every_optional_field():
    assert conforms(json.loads((samples.ROOT / "instances" / "bidlines.json").read_bytes()), SCHEMA)
    assert conforms(samples.full_month(), SCHEMA)
    assert conforms(colgen.read(samples.full_month()).model_dump(mode="json"), SCHEMA)
    assert conforms(changed(samples.full_month(), "pairings.0.start", "2027-01-03 06:10:00"), SCHEMA)


@pytest.mark.parametrize(("place", "value", "_"), BAD_VALUES)
def test_the_schema_rejects_bad_values(place, value, _):
    assert not conforms(changed(samples.full_month(), place, value), SCHEMA)


def test_the_schema_describes_every_field():
    models = [SCHEMA, *SCHEMA["$defs"].values()]
    assert all(model["description"] for model in models)
    assert all({"description", "$ref"} & set(field) for model in models for field in model["properties"].values())
