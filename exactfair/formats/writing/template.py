"""An empty workbook of costs, with the rules' columns and a sheet that explains them."""

from collections.abc import Sequence

from exactfair.formats.writing.sheets import Page, workbook

_GUIDE = """\
How to fill in the sheet 'Costs'
Give each person a row and each duty a column. Rename, insert and delete them as you need.
Costs: in each cell, write how much that person minds that duty. A higher number is worse, and 0 \
means no burden at all. Each person may use her own scale, such as minutes or 1 to 10.
Write x where a person cannot do a duty. Leave no cost blank.
Weight: a person's share of the work, such as 0.5 for half time. A blank is 1, and 0 leaves her out.
Min load and Max load: the fewest and the most duties that a person may have. A blank is no bound. \
A low max load does not make a smaller share fair; a weight does.
People needed: how many different people a duty takes. A blank is 1. If one person may do it \
several times, rename this row Quantity.
Then run: exactfair allocate FILE --xlsx rota.xlsx"""


def template(agents: Sequence[str], chores: Sequence[str]) -> bytes:
    """The workbook for these people and duties."""
    header = ["Name", *chores, "Weight", "Min load", "Max load"]
    costs = [header, *([agent] for agent in agents), ["People needed"]]
    guide = [[line] for line in _GUIDE.splitlines()]
    return workbook([Page("Costs", costs), Page("How to fill it in", guide)])
