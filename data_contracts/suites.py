"""The checks of each table: those that its columns imply, and the few that span columns."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from data_contracts.options import ContractOptions
from data_contracts.schema import Column, Table
from data_contracts.validation import Check

UNIQUE = "is unique"


def suite(table: Table, present: Collection[str]) -> list[Check]:
    """The checks of a frame of ``table`` that has the columns ``present``."""
    checks = [
        check
        for column in table.columns
        if column.name in present or column.required
        for check in _column_checks(column)
    ]
    if key := [name for name in table.key if name in present]:
        checks.append(_unique(key))
    checks += [check for needs, check in _RULES.get(table.name, []) if needs <= set(present)]
    return checks


def row_count(least: int, most: int | None = None) -> Check:
    return Check(
        "has rows" if most is None else "has a row for every part",
        "",
        "ExpectTableRowCountToBeBetween",
        {"min_value": least, "max_value": most},
        "has no rows" if most is None else f"does not have {most:,} rows",
        "export it again with its data",
    )


def known_values(column: str, valid: list[str], fix: str) -> Check:
    arguments = {"column": column, "value_set": valid}
    return Check("is known", column, "ExpectColumnValuesToBeInSet", arguments, "is not known", fix)


def volume_checks(options: ContractOptions) -> list[Check]:
    """For a frame with the last month's ``units`` and ``rows`` as multiples of the usual."""
    bounds = {"min_value": 1 / options.volume_factor, "max_value": options.volume_factor}
    return [
        Check(
            "is near the usual volume",
            column,
            "ExpectColumnValuesToBeBetween",
            {"column": column, **bounds},
            f"times the usual number of {column}",
            "check that the extract is complete, and that no part of it came twice",
            blocking=False,
        )
        for column in ("units", "rows")
    ]


def catalogue_checks(options: ContractOptions, has_parts_table: bool) -> list[Check]:
    """For a frame with each part's ``listed`` and ``lead_time_days``."""
    lead_time = Check(
        "is a believable lead time",
        "lead_time_days",
        "ExpectColumnValuesToBeBetween",
        {"column": "lead_time_days", "max_value": options.longest_lead_time_days},
        f"A lead time of more than {options.longest_lead_time_days:g} days",
        "check its unit",
        blocking=False,
    )
    listed = Check(
        "is in the parts table",
        "listed",
        "ExpectColumnValuesToBeInSet",
        {"column": "listed", "value_set": [True]},
        "Demand, but no row in the parts table",
        "add them, so that they have a lead time and a price",
        blocking=False,
    )
    return [lead_time, listed] if has_parts_table else [lead_time]


def _column_checks(column: Column) -> Iterator[Check]:
    name = column.name
    if column.required:
        # Every other kind of check skips empty cells.
        expectation = "ExpectColumnValuesToNotBeNull"
        yield Check("is filled", name, expectation, {"column": name}, "is empty", "fill it in")
    if column.minimum is not None or column.maximum is not None:
        allowed = _range_in_words(column)
        yield Check(
            "is in range",
            name,
            "ExpectColumnValuesToBeBetween",
            {"column": name, "min_value": column.minimum, "max_value": column.maximum}
            | {"strict_min": column.strict, "strict_max": column.strict},
            "is out of range",
            f"write a number {allowed}",
        )
    if column.choices:
        yield known_values(name, list(column.choices), f"write one of {', '.join(column.choices)}")


def _range_in_words(column: Column) -> str:
    low, high = ("above", "below") if column.strict else ("of at least", "at most")
    bounds = ((low, column.minimum), (high, column.maximum))
    return " and ".join(f"{word} {bound:,.15g}" for word, bound in bounds if bound is not None)


def _unique(key: list[str]) -> Check:
    expectation, arguments = (
        ("ExpectColumnValuesToBeUnique", {"column": key[0]})
        if len(key) == 1
        else ("ExpectCompoundColumnsToBeUnique", {"column_list": key})
    )
    fix = f"keep one row for each {' and '.join(key)}"
    return Check(UNIQUE, key[0], expectation, arguments, "is listed more than once", fix)


def _ordered(larger: str, smaller: str, cause: str, *, equal: bool) -> tuple[set[str], Check]:
    arguments = {"column_A": larger, "column_B": smaller, "or_equal": equal}
    return {larger, smaller}, Check(
        f"is {'at least' if equal else 'above'} {smaller}",
        larger,
        "ExpectColumnPairValuesAToBeGreaterThanB",
        arguments | {"ignore_row_if": "either_value_is_missing"},
        cause,
        "correct one of the two",
    )


_LEVELS_IN_ORDER = _ordered(
    "order_up_to_level", "reorder_point", "is not above reorder_point", equal=False
)
_RULES = {
    "demand": [
        (
            {"transaction_id"},
            replace(
                _unique(["transaction_id"]),
                fix="check that these rows are not copies, as all of them were counted",
                blocking=False,
            ),
        )
    ],
    "receipts": [_ordered("received", "ordered", "is before the day of the order", equal=True)],
    "overrides": [_LEVELS_IN_ORDER],
    "reorder_levels": [_LEVELS_IN_ORDER],
}
