"""The user's settings, which come as initialization options or as the workspace's configuration."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

SECTION = "qtlang"


@dataclass(frozen=True)
class Settings:
    search_folders: tuple[str, ...] = ()
    all_warnings: bool = False

    def updated(self, section: object) -> "Settings":
        """What the section leaves out stays as it was. Raises `ValueError` for a value of the wrong shape."""
        given = section if isinstance(section, dict) else {}
        folders, warnings = given.get("searchFolders"), given.get("allWarnings")
        if not isinstance(folders, list | None) or not all(
            isinstance(each, str) and "\0" not in each for each in folders or ()
        ):
            raise ValueError(f"the setting {SECTION}.searchFolders must be a list of folders, and is ignored")
        if not isinstance(warnings, bool | None):
            raise ValueError(f"the setting {SECTION}.allWarnings must be true or false, and is ignored")
        return Settings(
            self.search_folders if folders is None else tuple(folders),
            self.all_warnings if warnings is None else warnings,
        )

    def folders_under(self, roots: Sequence[str]) -> list[str]:
        """A relative folder is looked for in each of the workspace's roots."""
        folders = (os.path.join(root, os.path.expanduser(each)) for each in self.search_folders for root in roots)
        return list(dict.fromkeys(map(os.path.abspath, folders)))
