"""What two programs' period matrices share, though their bases of cycles differ."""

from decimal import Decimal, localcontext

#: The real and the imaginary part of each entry, as text. Anything after those is passed over.
Periods = list[list[list[str]]]
#: The digits of the elimination. Periods of a high genus lose many.
DIGITS = 150


def covolume(periods: Periods) -> Decimal:
    """The volume of the lattice of the columns of a g by 2g matrix, by Gaussian elimination."""
    with localcontext() as context:
        context.prec = DIGITS
        rows = [[Decimal(ball[part]) for ball in row] for part in (0, 1) for row in periods]
        volume = Decimal(1)
        while rows:
            pivot = max(rows, key=lambda row: abs(row[0]))
            others = ((row, row[0] / pivot[0]) for row in rows if row is not pivot)
            rows = [[a - factor * b for a, b in zip(row[1:], pivot[1:], strict=True)] for row, factor in others]
            volume *= abs(pivot[0])
        return volume


def are_close(first: Decimal | str, second: Decimal) -> bool:
    return abs(Decimal(first) / second - 1) < Decimal("1e-12")


def over_cycles(periods: Periods, cycles: list[list[int]]) -> Periods:
    """The periods over some combinations of the columns."""

    def part(row: list[list[str]], cycle: list[int], index: int) -> str:
        return str(sum(count * Decimal(ball[index]) for count, ball in zip(cycle, row, strict=True)))

    return [[[part(row, cycle, index) for index in (0, 1)] for cycle in cycles] for row in periods]


def have_one_lattice(first: Periods, second: Periods) -> bool:
    """Whether each of two square matrices is the other times a matrix of integers."""
    from flint import acb, acb_mat, ctx

    with ctx.workdps(DIGITS):
        a, b = (acb_mat([[acb(*ball[:2]) for ball in row] for row in own]) for own in (first, second))
        entries = map(complex, a.solve(b).entries() + b.solve(a).entries())
        return all(abs(entry - round(entry.real)) < 1e-9 for entry in entries)
