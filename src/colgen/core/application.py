"""What the commands, the public functions and comparisons need from a kind of problem.

Each application has a subclass of `Application` in its `application.py`, and a name in the registry. That module is
loaded for --help, so it only declares; the work is done by functions elsewhere in its package, which are imported on
first use. An application has no state: any process finds it again from the `problem` field of an instance.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial, wraps
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, TypeVar, cast

from colgen.core.jobs import Part, Split, Turn
from colgen.errors import InputError

if TYPE_CHECKING:
    from pydantic import BaseModel

    from colgen.core.control import Listener
    from colgen.core.options import Options
    from colgen.core.results import Result
    from colgen.io.decoding import StrPath
    from colgen.io.sources import Document, Source
    from colgen.io.tables.book import Book
    from colgen.io.tables.dialect import Dialect
    from colgen.io.validation import Fault, Refusal

Row = tuple[str, str]
Solver = Callable[["Options", "Listener"], "Result"]
_UNLIMITED_LENGTH = 10.0  # of a job without a time limit, which is taken to be worth a worker


class Checked(Protocol):
    """What the verdict of every problem has."""

    @property
    def legal(self) -> bool: ...
    @property
    def complete(self) -> bool: ...
    @property
    def broken(self) -> Sequence[str]: ...


class CommonStart(Protocol):
    """A first solution that the runs of a comparison share, with the figures of a `StartRecord`."""

    @property
    def seconds(self) -> float: ...
    @property
    def figures(self) -> Mapping[str, Any]: ...


InstanceT = TypeVar("InstanceT", bound="BaseModel")
SolutionT = TypeVar("SolutionT", bound="BaseModel")
VerdictT = TypeVar("VerdictT", bound=Checked)
MethodT = TypeVar("MethodT", bound=Callable[..., Any])


def provided_by(module: str) -> Callable[[MethodT], MethodT]:
    """Declares a method whose work is done by the function of the same name in this module of the application."""

    def decorate(declared: MethodT) -> MethodT:
        @wraps(declared)
        def forward(self: Application, *arguments: Any, **keywords: Any) -> Any:
            return getattr(self.module(module), declared.__name__)(*arguments, **keywords)

        vars(forward)["provider"] = module
        return cast(MethodT, forward)

    return decorate


def _solve_in_turn(solve: Solver, options: Options, turn: Turn, progress: Listener) -> Result:
    time_limit = turn.seconds if turn.spent else options.time_limit
    result = solve(replace(options, threads=turn.threads, time_limit=time_limit), progress)
    return replace(result, seconds=turn.spent + result.seconds)


class Application(ABC, Generic[InstanceT, SolutionT, VerdictT]):
    """An instance has the fields `problem` and `name`. A solution has `problem`, `status`, `objective` and `bound`."""

    problem: ClassVar[str]
    keys: ClassVar[frozenset[str]]  # the fields by which its JSON files are known if they do not name their problem
    methods: ClassVar[tuple[str, ...]]
    compared: ClassVar[tuple[str, ...]]  # the methods that a comparison runs by default
    best_aggregated: ClassVar[tuple[str, ...]] = ()  # the one that the command adds to those
    sizes: ClassVar[Mapping[str, str]]  # the options of `generate`, with their help
    objectives: ClassVar[tuple[str, ...]] = ()  # the values of --objective
    rule_sets: ClassVar[tuple[str, ...]] = ()  # the values of --rules, for tables that do not state their rules
    features: ClassVar[frozenset[str]] = frozenset()  # among start, lock and calendars
    shares_start: ClassVar[bool] = False  # whether it has a `common_start` for comparisons

    subject: ClassVar[str] = "Instance"  # labels a summary's first row
    noun: ClassVar[str] = "plan"  # what messages call a solution
    shortfall: ClassVar[str]  # what a partial solution lacks, to complete the sentence "legal, but ..."

    def refuse_foreign(self, **options: object) -> None:
        """Raises InputError if an option that only other problems take has been given."""
        own = self.features | ({"objective"} if self.objectives else set())
        for name, value in options.items():
            if value is not None and name not in own:
                raise InputError(f"--{name} does not apply to a {self.problem} problem")

    def module(self, name: str) -> Any:
        """Imports a module of the application's own package."""
        return import_module(f"{type(self).__module__.rpartition('.')[0]}.{name}")

    # Files

    def model(self) -> type[InstanceT]:
        """The class of its instances."""
        return self.module("model").Instance

    def file_model(self) -> type[BaseModel]:
        """The class that describes an instance's JSON file, which may have shorthands that reading spells out."""
        return self.model()

    @provided_by("io.files")
    def recognises(self, book: Book) -> bool:
        """Whether a workbook or a folder is meant as one of its instances. The book's label is its path."""

    @provided_by("io.files")
    def parse(self, source: Document | Book, dialect: Dialect, rules: str | None) -> tuple[InstanceT, Refusal]:
        """A well-formed instance, and a function that reports faults by their place in the source."""

    @provided_by("io.files")
    def unsolvable(self, instance: InstanceT) -> Iterable[Fault]:
        """What the solvers cannot take in a well-formed instance. A solution can still be checked against it."""

    @provided_by("io.files")
    def read_solution(self, source: Source, instance: InstanceT, dialect: Dialect) -> SolutionT:
        """From a dictionary, or a file in any of its formats."""

    @provided_by("io.files")
    def instance_format(self, path: StrPath) -> str:
        """The format that a name asks for, which may be "folder". Raises InputError if there is none."""

    @provided_by("io.files")
    def solution_format(self, path: StrPath, instance: InstanceT | None) -> str:
        """The same for a solution, and also if the format cannot hold this instance. Any solution goes to .json."""

    @provided_by("io.files")
    def folder_files(self, folder: str) -> Iterable[str]:
        """The files that an instance in this folder has or could have, which no output may replace."""

    @provided_by("io.files")
    def write_instance(self, instance: InstanceT, path: StrPath) -> None:
        """In the format that the path asks for."""

    @provided_by("io.files")
    def write_solution(
        self, solution: SolutionT, path: StrPath, instance: InstanceT | None, result: Result | None
    ) -> None:
        """In the format that the path asks for. Some formats need the instance, and some also show the result."""

    @provided_by("report.page")
    def write_report(self, instance: InstanceT, solution: SolutionT, path: StrPath, result: Result | None) -> None:
        """The HTML page of a solution, legal or not."""

    @provided_by("io.calendars")
    def calendars(self, instance: InstanceT, solution: SolutionT) -> Mapping[str, bytes]:
        """The iCalendar files of a solution, by name. Only for the feature "calendars"."""

    # Work

    @provided_by("generate")
    def generate(self, *, seed: int, **sizes: int) -> InstanceT:
        """A random instance that has a complete solution."""

    @provided_by("check.verdict")
    def check(self, instance: InstanceT, solution: SolutionT) -> VerdictT:
        """Checks a solution against every rule."""

    @provided_by("solve.solving")
    def solve(self, instance: InstanceT, options: Options, progress: Listener | None) -> Result:
        """Solves in this process. The caller has checked that the method and the objective are the application's."""

    def split(self, instance: InstanceT, options: Options) -> Split[Result]:
        """The solve as jobs that may run anywhere: by default, one."""
        return self.one_job(partial(self.solve, instance), options)

    def one_job(self, solve: Solver, options: Options) -> Split[Result]:
        """A solve that is not split. `solve` must be such that it can be pickled."""
        whole = Part("", "", partial(_solve_in_turn, solve, options), 1, options.seconds or _UNLIMITED_LENGTH)
        return Split([whole], lambda results, _: results[""], self.problem, options.seconds)

    def split_repair(
        self, instance: InstanceT, start: SolutionT, lock: Sequence[str], options: Options, progress: Listener | None
    ) -> Split[Result]:
        """The repair of `start` as jobs, keeping what `lock` names. Only for the features "start" and "lock"."""
        raise NotImplementedError

    def lockable(self, instance: InstanceT) -> Collection[str]:
        """The words that --lock accepts."""
        return ()

    # Several seeds

    def lacking(self, verdict: VerdictT) -> float:
        """How much work a partial solution leaves undone. A problem that has no partial solutions keeps this."""
        return 0.0

    def with_best_bound(self, instance: InstanceT, best: Any, solutions: Sequence[Any]) -> SolutionT:
        """`best` with the tightest of the solutions' bounds that hold for it."""
        if best.bound is None:
            return best
        tightest, loosest = (min, max) if self.maximises(instance) else (max, min)
        bound = tightest(solution.bound for solution in solutions if solution.bound is not None)
        return best.model_copy(update={"bound": tightest(best.bound, loosest(bound, best.objective.value))})

    # Summaries

    @provided_by("report.summary")
    def size(self, instance: InstanceT) -> str:
        """The instance's main counts, in words."""

    @provided_by("report.summary")
    def headline(self, verdict: VerdictT) -> str:
        """Whether the solution is legal and complete, in words."""

    @provided_by("report.summary")
    def rows(self, instance: InstanceT, solution: SolutionT, verdict: VerdictT, result: Result | None) -> Iterable[Row]:
        """The solution's figures, for a summary. The command `check` has no result to pass."""

    def proven(self, solution: SolutionT) -> str:
        """What the status optimal claims."""
        return "proven best"

    def lp_text(self, value: float, result: Result) -> str:
        """The value of the root's LP, for a summary."""
        return f"{value:,.2f}"

    # Comparisons

    @abstractmethod
    def default_objective(self, instance: InstanceT) -> str: ...

    def maximises(self, instance: InstanceT) -> bool:
        return False

    @abstractmethod
    def measures(self, instance: InstanceT, verdict: VerdictT | None) -> Mapping[str, Any]:
        """The problem's own figures, for the record of a run. Without a solution there is no verdict."""

    @provided_by("solve.start")
    def common_start(self, instance: InstanceT, options: Options, progress: Listener) -> CommonStart:
        """If it `shares_start`: the first solution for the runs of one instance and seed."""

    def solve_from(self, instance: InstanceT, start: Any, options: Options, progress: Listener) -> Result:
        """Solves one run of a comparison. `start` is what `common_start` gave, or None."""
        return self.solve(instance, options, progress)

    def is_split(self, instance: InstanceT) -> bool:
        """Whether it is solved in parts, so that only the end of a run has a value of the whole."""
        return False

    def reports_value(self, stage: str) -> bool:
        """Whether the values that this stage reports belong on a comparison's curve of the best value."""
        return True
