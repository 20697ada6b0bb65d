"""What the connectors ask and the stand-ins answer, held against the makers' own specs."""

import json
import re
from urllib.parse import parse_qsl

import pytest
import yaml
from jsonschema import Draft4Validator

from tests.warehouse.sources.builders import (
    NOWHERE,
    TODAY,
    pulled,
    steady_bookings,
    system_source,
    write_settings,
)
from tests.warehouse.sources.stand_ins import DAY, Booking, Cloudbeds, Group, Opera


@pytest.fixture
def specs(shared_data):
    if not (shared_data / "specs").is_dir():
        pytest.skip("the makers' specs are not in ../shared/data/specs")
    return shared_data / "specs"


def exchanges(folder, clock, system):
    cancelled = Booking(1, TODAY, TODAY + DAY, TODAY - DAY, "cancelled", TODAY - DAY)
    no_show = Booking(2, TODAY - DAY, TODAY, TODAY - DAY, "no_show")
    stand_in = system(
        clock, [cancelled, no_show, *steady_bookings(days=2)], [Group("tour", TODAY, {TODAY: 3})]
    )
    stand_in.exchanges = []
    pulled(write_settings(folder, system_source(system, NOWHERE)), clock, stand_in)
    return stand_in.exchanges


def resolved(spec, part):
    """With references followed, and with no field allowed that the spec does not name."""
    if isinstance(part, list):
        return [resolved(spec, each) for each in part]
    if not isinstance(part, dict):
        return part
    if "$ref" in part:
        target = spec
        for name in part["$ref"].split("/")[1:]:
            target = target[name]
        return resolved(spec, target)
    closed = {"additionalProperties": False} if "properties" in part else {}
    return {name: resolved(spec, each) for name, each in part.items()} | closed


def check_parameters(declared, given):
    declared = {each["name"].lower(): each for each in declared}
    given = {name.lower(): value for name, value in given.items()}
    assert (
        {name for name, each in declared.items() if each.get("required") is True}
        <= given.keys()
        <= declared.keys()
    )
    for name, value in given.items():
        schema = {
            key: rule
            for key, rule in declared[name].get("schema", declared[name]).items()
            if key != "required"
        }
        validator = Draft4Validator(schema, format_checker=Draft4Validator.FORMAT_CHECKER)
        validator.validate(int(value) if schema["type"] == "integer" else value)
        assert schema.get("format") != "date" or re.fullmatch(r"\d{4}-\d\d-\d\d", value)


def test_cloudbeds(tmp_path, clock, specs):
    spec = yaml.load((specs / "cloudbeds" / "pms-v1.3-openapi.yaml").read_bytes(), yaml.CSafeLoader)
    seen = exchanges(tmp_path, clock, Cloudbeds)
    for request, response in seen:
        operation = resolved(spec, spec["paths"][request.url.path][request.method.lower()])
        assert spec["components"]["securitySchemes"]["api_key"]["name"] in request.headers
        check_parameters(operation["parameters"], dict(request.url.params))
        (answer,) = operation["responses"].values()
        Draft4Validator(answer["content"]["application/json"]["schema"]).validate(response.json())
    assert {request.url.path for request, response in seen if response.json()["data"]} == {
        "/getReservationsWithRateDetails",
        "/getAllotmentBlocks",
    }


def test_opera(tmp_path, clock, specs):
    both = [json.loads((specs / "opera" / name).read_bytes()) for name in ("oauth.json", "invasync.json")]
    statuses = set()
    for request, response in exchanges(tmp_path, clock, Opera):
        ((spec, operation, in_path),) = [
            (spec, methods[request.method.lower()], found.groupdict())
            for spec in both
            for path, methods in spec["paths"].items()
            if (
                found := re.fullmatch(
                    spec["basePath"] + re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", path), request.url.path
                )
            )
        ]
        declared = resolved(spec, operation["parameters"])
        headers = [
            each["name"] for each in declared if each["in"] == "header" and each["name"] in request.headers
        ]
        given = in_path | {name: request.headers[name] for name in headers}
        if request.headers.get("Content-Type") == "application/json":
            given["criteria"] = json.loads(request.content)
        check_parameters(
            declared, given if "criteria" in given else given | dict(parse_qsl(request.content.decode()))
        )
        answer = resolved(spec, operation["responses"][str(response.status_code)])
        if "schema" in answer:
            Draft4Validator(answer["schema"]).validate(response.json())
        else:
            named = [{"name": name, **rules} for name, rules in answer["headers"].items()]
            check_parameters(named, dict(response.headers))
        statuses.add((request.method, response.status_code))
    assert statuses == {("POST", 200), ("POST", 202), ("HEAD", 200), ("HEAD", 201), ("GET", 200)}
