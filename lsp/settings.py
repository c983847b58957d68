"""The user's settings, which come as initialization options or as the workspace's configuration."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

SECTION = "qtlang"


@dataclass(frozen=True)
class Settings:
    search_folders: tuple[str, ...] = ()

    def updated(self, section: object) -> "Settings":
        """What the section leaves out stays as it was. Raises `ValueError` for a value of the wrong shape."""
        folders = section.get("searchFolders") if isinstance(section, dict) else None
        if folders is None:
            return self
        if not isinstance(folders, list) or not all(isinstance(each, str) and "\0" not in each for each in folders):
            raise ValueError(f"the setting {SECTION}.searchFolders must be a list of folders, and is ignored")
        return replace(self, search_folders=tuple(folders))

    def folders_under(self, roots: Sequence[str]) -> list[str]:
        """A relative folder is looked for in each of the workspace's roots."""
        folders = (os.path.join(root, os.path.expanduser(each)) for each in self.search_folders for root in roots)
        return list(dict.fromkeys(map(os.path.abspath, folders)))
