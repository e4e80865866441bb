"""A plan as GeoJSON (RFC 7946): a line for each route, and a point for each stop and undone task."""

from collections.abc import Mapping, Sequence
from typing import Any

from colgen.routing.check.tours import Tour
from colgen.routing.io.sheets.stops import stop_lines
from colgen.routing.model import Instance

Json = dict[str, Any]


def feature_collection(instance: Instance, tours: Sequence[Tour]) -> Json:
    """A feature has no geometry if one of its places has no coordinates."""
    at = {place.id: [place.longitude, place.latitude] for place in instance.places if place.latitude is not None}
    routes = [_route(tour, at) for tour in tours if tour.legs]
    lines = [line for line in stop_lines(instance, tours) if line.place is not None]
    points = [_feature("Point", at.get(line.place or ""), line._asdict()) for line in lines]
    return {"type": "FeatureCollection", "features": routes + points}


def _route(tour: Tour, at: Mapping[str, Any]) -> Json:
    path = [at.get(place) for place in (tour.shift.start_place, *(leg.destination.place for leg in tour.legs))]
    properties = {"technician": tour.technician.id, "day": tour.shift.day, "kind": "route", "tasks": len(tour.visits)}
    properties |= {"travel_minutes": tour.travel, "work_minutes": tour.work}
    return _feature("LineString", None if None in path else path, properties)


def _feature(shape: str, coordinates: Any, properties: Mapping[str, Any]) -> Json:
    geometry = None if coordinates is None else {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
