import inspect

import pytest

from colgen.core.registry import APPLICATIONS

OPTIONAL = {"calendars": lambda one: "calendars" in one.features, "common_start": lambda one: one.shares_start}


@pytest.mark.parametrize("application", APPLICATIONS, ids=lambda one: one.problem)
def test_every_declared_method_has_a_function_that_takes_its_arguments(application):
    declared = inspect.getmembers(application, lambda member: hasattr(member, "provider"))
    assert len(declared) >= 16
    for name, method in declared:
        if OPTIONAL.get(name, bool)(application):
            function = inspect.signature(getattr(application.module(method.provider), name))
            if name == "generate":
                function.bind(seed=0, **dict.fromkeys(application.sizes))
            else:
                function.bind(*inspect.signature(method).parameters)
