"""``sparecast backup``"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from flows.commands.common import print_json, showing_progress
from flows.commands.flags import JsonFlag, ProjectFlag


def backup(
    target: Annotated[
        Path | None,
        Argument(metavar="[FILE]", help="A new zip file, or a folder; by default backups/."),
    ] = None,
    project: ProjectFlag = Path(),
    json: JsonFlag = False,
) -> None:
    """Copy the whole project into one file. It may be served meanwhile."""
    from warehouse.backups import back_up
    from warehouse.project import Project

    with showing_progress():
        file = back_up(Project.at(project), target)
    if json:
        print_json({"file": file, "bytes": file.stat().st_size})
    else:
        print(file)
