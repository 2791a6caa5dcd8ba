"""``sparecast restore``"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from flows.commands.common import print_json, showing_progress
from flows.commands.flags import JsonFlag, ProjectFlag


def restore(
    file: Annotated[Path, Argument(metavar="FILE", help="Made by `sparecast backup`.")],
    project: ProjectFlag = Path(),
    json: JsonFlag = False,
) -> None:
    """Bring a project back from a backup, in a new folder or in its own.

    Whatever the backup replaces is moved to a folder in backups/.
    """
    from warehouse.backups import restore_backup
    from warehouse.project import Project

    opened = Project.at(project)
    with showing_progress():
        aside = restore_backup(opened, file)
    if json:
        print_json({"project": opened.root, "replaced_files": aside})
        return
    print(f"Restored {opened.root} from {file}")
    if aside:
        print(f"What it replaced is in {aside}")
