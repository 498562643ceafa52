"""The parts of a result folder that depend on no result, so that a free core can make them while the solver runs."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property, partial

from shelljoint.model.checks import CheckReport
from shelljoint.model.fe import FEModel
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.pipeline.checking import check

Chore = Callable[[], object]


class Groundwork:
    """For one run or extraction of a case. Each part is made once: ahead, or else when it is needed."""

    def __init__(self, case: AnalysedCase) -> None:
        self._case = case
        self._mesh_picture = b""

    @cached_property
    def design(self) -> CheckReport:
        """Raises what `check` does."""
        return check(self._case)

    def mesh_picture(self, model: FEModel) -> bytes:
        """Return mesh.png. Every attempt at the main solve has the same mesh."""
        from shelljoint.postproc.report.pictures import mesh_picture

        self._mesh_picture = self._mesh_picture or mesh_picture(model, resolve(KINDS[self._case.kind].views))
        return self._mesh_picture

    def chores(self, model: FEModel) -> list[Chore]:
        """Return what can be done during the main solve."""
        drawing: list[Chore] = [partial(self.mesh_picture, model), _prepare_page]
        checking: list[Chore] = [] if self._case.reads_hot_spots else [lambda: self.design]
        return [*checking, *(drawing if self._case.output.keep == "all" else [])]


@contextmanager
def meanwhile(chores: Iterable[Chore]) -> Iterator[None]:
    """Do as many chores in another thread as there is time for. An error in one shows when its work is needed."""
    pool = ThreadPoolExecutor(1)
    try:
        for chore in chores:
            pool.submit(chore)
        yield
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare_page() -> None:
    from shelljoint.postproc.report.page import prepare_report

    prepare_report()
