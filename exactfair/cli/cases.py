"""Reading a file that may be a saved case."""

from typing import Any

from exactfair.cli.inputs import Reading
from exactfair.cli.output import note
from exactfair.formats.files.source import Source, located
from exactfair.lemmas.cases import case_in, case_parts
from exactfair.model.instance import Instance, problem_of, summary
from exactfair.model.text import printable


class CaseReading(Reading):
    """Also reads a saved case, and keeps what it holds besides the instance."""

    case: dict[str, Any] | None = None
    epsilon = start = refutes = None

    def _instance(self, source: Source) -> Instance:
        self.case = case_in(source, self.options)
        if self.case is None:
            return super()._instance(source)
        with located(source.name):
            instance, self.epsilon, self.start = case_parts(self.case, self.limits)
        self.refutes = self.case.get("refutes")
        note(printable(f"Read {source.name}: a saved case of {summary(problem_of(instance))}."))
        return instance
