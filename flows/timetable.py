"""When scheduled runs are due, which period each plans, and how far they have come."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from cronsim import CronSim

from sparecast.errors import InputError
from sparecast.periods import Period
from warehouse.project import Project
from warehouse.settings import Settings

_USUAL = {Period.MONTH: "0 6 1 * *", Period.WEEK: "0 6 * * 1", Period.DAY: "0 6 * * *"}


@dataclass(frozen=True)
class Timetable:
    cron: str
    zone: ZoneInfo
    period: Period

    @classmethod
    def of(cls, settings: Settings) -> "Timetable":
        period = settings.history.period
        return cls(settings.schedule.cron or _USUAL[period], _zone(settings), period)

    def period_due(self, moment: datetime) -> int:
        """The last period that had ended, in the schedule's zone, at that moment."""
        return self.period.number(moment.astimezone(self.zone).date()) - 1

    def label_due(self, moment: datetime) -> str:
        return self.period.label(self.period_due(moment))

    def last_time(self, moment: datetime) -> datetime:
        just_after = moment.astimezone(self.zone) + timedelta(seconds=1)
        return next(CronSim(self.cron, just_after, reverse=True))

    def next_time(self, moment: datetime) -> datetime:
        return next(CronSim(self.cron, moment.astimezone(self.zone)))

    def first_time_for(self, number: int) -> datetime:
        """When a period is first due."""
        ends = datetime.combine(self.period.first_day(number + 1), time(), self.zone)
        return self.next_time(ends - timedelta(seconds=1))


def served_until(project: Project) -> datetime | None:
    """No scheduled time up to this one still needs a run."""
    with suppress(OSError, ValueError):
        return datetime.fromisoformat(project.schedule_file.read_text(encoding="utf-8").strip())
    return None


def mark_served(project: Project, moment: datetime) -> None:
    newest = max(moment, served_until(project) or moment)
    unfinished = project.schedule_file.with_suffix(f".{moment.timestamp():.0f}")
    with suppress(OSError):  # it fails no run: at worst one more starts, and finds nothing to do
        unfinished.write_text(f"{newest.isoformat()}\n", encoding="utf-8")
        unfinished.replace(project.schedule_file)


def _zone(settings: Settings) -> ZoneInfo:
    """Prefect takes only a zone that has a name, where the site's may be given as UTC+7."""
    site = settings.input.zone
    if settings.schedule.timezone or isinstance(site, ZoneInfo):
        return ZoneInfo(settings.schedule.timezone or str(site))
    hours = (site.utcoffset(None) or timedelta()) / timedelta(hours=1)
    with suppress(KeyError):
        return ZoneInfo(f"Etc/GMT{-hours:+g}" if hours else "UTC")  # these names count westwards
    raise InputError(
        f'The schedule needs a zone with a name, and input.timezone is "{settings.input.timezone}"'
        '. Write one such as timezone = "Asia/Kolkata" under [schedule].'
    )
