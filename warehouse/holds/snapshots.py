"""Parts, stock and overrides against those of the last published run."""

from collections.abc import Iterator

from sparecast.pages.formats import counted
from warehouse.holds.comparison import Comparison
from warehouse.holds.findings import Finding, first_few, part_name

_PARTS_SHOWN, _OVERRIDES_SHOWN = 5, 20


def lost_parts(comparison: Comparison) -> Iterator[Finding]:
    """A parts or stock file that covers far fewer parts than the one before may have been cut."""
    for table in ("parts", "stock"):
        if not (files := comparison.files(table)):
            continue
        # A row without a location stands for the part at all of them.
        gone = f"""select distinct sku, location from earlier_{table} as was
            anti join current_{table} as now
            on now.sku = was.sku and coalesce(now.location = was.location, true)"""
        found = comparison.one(
            f"""select count(*) as lost,
                min({{sku: sku, location: location}}, {_PARTS_SHOWN}) as shown,
                (select count(distinct (sku, location)) from earlier_{table}) as parts,
                (select count(*) from earlier_{table}) as rows_then,
                (select count(*) from current_{table}) as rows_now
            from ({gone})"""
        )
        if found["lost"] > comparison.options.collapse_share * found["parts"]:
            names = first_few([part_name(**part) for part in found["shown"]], found["lost"])
            yield Finding(
                f"{files} has {counted(found['rows_now'], 'row')} of {table}, where the last "
                f"published run had {found['rows_then']:,}. It lacks {found['lost']:,} of those "
                f"{counted(found['parts'], 'part')}: {names}. Is it complete? To add it to the "
                f"earlier {table}, give --append.",
                holds=found["parts"] >= comparison.options.few_parts or not found["rows_now"],
            )


def lost_overrides(comparison: Comparison) -> Iterator[Finding]:
    """A new overrides file replaces the old one whole, which its author may not expect."""
    gone = comparison.rows(
        """select sku, location, reason from earlier_overrides as was
        anti join current_overrides as now
            on now.sku = was.sku and now.location is not distinct from was.location
        where until is null or until > ? order by sku, location""",
        comparison.period.last_day(comparison.scope.as_of),
    )
    if gone:
        names = [f"{part_name(o['sku'], o['location'])} ({o['reason']})" for o in gone]
        yield Finding(
            f"Overrides of the last published run that are gone: "
            f"{first_few(names[:_OVERRIDES_SHOWN], len(names))}. A new overrides file replaces the "
            "old one whole, unless it is given with --append.",
            holds=False,
        )
