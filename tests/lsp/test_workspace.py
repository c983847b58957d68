import shutil

import pytest

from .editor import CAPABLE, span, unmarked

CREATED, CHANGED, DELETED = 1, 2, 3
USER = "import «Lib»\nx = not flag\n"
GOOD, CHAR = "module Lib where\nflag = True\n", "module Lib where\nflag = 'c'\n"
BROKEN = "module Lib where\nflag = True\nbad = not «'x'»\n"


@pytest.fixture
def lib(tmp_path):
    return tmp_path / "Lib.qt"


def report(editor, path, kind):
    editor.notify("workspace/didChangeWatchedFiles", changes=[{"uri": path.as_uri(), "type": kind}])


def test_a_problem_in_an_imported_module_is_at_the_import(editor, tmp_path):
    folder = tmp_path / "mes données #1 100%"
    folder.mkdir()
    (folder / "Lib.qt").write_text(unmarked(BROKEN))
    editor.open(uri := (folder / "Main.qt").as_uri(), USER)
    [found] = editor.diagnostics(uri)
    assert (found["code"], found["range"]) == ("type-mismatch", span(USER))
    assert found["message"].startswith("Lib.qt:3:11: ")
    assert found["relatedInformation"][0]["location"] == {"uri": (folder / "Lib.qt").as_uri(), "range": span(BROKEN)}


def test_an_unsaved_edit_reaches_importers_until_it_is_abandoned(editor, uri, lib):
    lib.write_text(GOOD)
    (lib.parent / "Between.qt").write_text("module Between (flag) where\nimport Lib\n")
    editor.open(lib.as_uri(), GOOD)
    editor.open(uri, "import Between\nx = not flag\n")
    assert editor.codes(uri) == []
    editor.edit(lib.as_uri(), CHAR)
    assert editor.codes(uri) == ["type-mismatch"]
    editor.close(lib.as_uri())
    assert editor.codes(uri) == []


def test_a_missing_import_is_mended_by_a_buffer_that_was_never_saved(editor, uri, lib):
    editor.open(uri, USER)
    assert editor.codes(uri) == ["scope"]
    editor.open(lib.as_uri(), GOOD.replace("Lib", "Li"))
    assert "`Li`" in editor.diagnostics(uri)[0]["message"]
    editor.edit(lib.as_uri(), GOOD)
    assert editor.codes(uri) == []


def test_changes_on_disk(editor, uri, lib):
    editor.open(uri, USER)
    assert editor.codes(uri) == ["scope"]
    lib.write_text(GOOD)
    report(editor, lib, CREATED)
    assert editor.codes(uri) == []
    lib.write_text(CHAR)
    report(editor, lib, CHANGED)
    assert editor.codes(uri) == ["type-mismatch"]
    lib.unlink()
    report(editor, lib, DELETED)
    assert editor.codes(uri) == ["scope"]


def test_a_save_looks_at_the_disk_again(editor, uri, lib):
    lib.write_text(CHAR)
    (lib.parent / "Main.qt").write_text(unmarked(USER))
    editor.open(uri, USER)
    assert editor.codes(uri) == ["type-mismatch"]
    lib.write_text(GOOD + "y = not 'y'\nz = w\n")
    editor.notify("textDocument/didSave", textDocument={"uri": uri})
    assert editor.codes(uri) == ["type-mismatch", "scope"]


def test_a_deleted_file_has_no_diagnostics_until_it_is_edited_again(editor, tmp_path):
    path = tmp_path / "folder" / "Lib.qt"
    path.parent.mkdir()
    path.write_text(unmarked(BROKEN))
    editor.open(path.as_uri(), BROKEN)
    assert editor.codes(path.as_uri()) == ["type-mismatch"]
    shutil.rmtree(path.parent)
    report(editor, path.parent, DELETED)
    assert editor.codes(path.as_uri()) == []
    editor.edit(path.as_uri(), BROKEN + "\n")
    assert editor.codes(path.as_uri()) == ["type-mismatch"]


@pytest.fixture
def vendor(tmp_path):
    (tmp_path / "vendor").mkdir()
    (tmp_path / "vendor" / "Lib.qt").write_text(GOOD)
    return tmp_path / "vendor"


def test_search_folders_as_options_and_as_pushed_settings(start, vendor):
    editor = start().initialize(rootUri=vendor.parent.as_uri(), initializationOptions={"searchFolders": ["vendor"]})
    editor.open("untitled:1", USER)
    assert editor.codes("untitled:1") == []
    editor.notify("workspace/didChangeConfiguration", settings={"qtlang": {"searchFolders": "vendor"}})
    assert "searchFolders must be a list" in editor.message("window/showMessage")["message"]
    editor.notify("workspace/didChangeConfiguration", settings={"qtlang": {"searchFolders": []}})
    assert editor.codes("untitled:1") == ["scope"]


def test_a_client_that_can_is_asked_for_its_settings_and_to_watch_files(start, uri, vendor):
    workspace = {"configuration": True, "didChangeWatchedFiles": {"dynamicRegistration": True}}
    workspace["inlayHint"] = {"refreshSupport": True}
    editor = start().initialize({**CAPABLE, "workspace": workspace})
    [watch] = editor.message("client/registerCapability")["registrations"]
    assert {"globPattern": "**/*.qt"} in watch["registerOptions"]["watchers"]
    assert editor.message("workspace/configuration") == {"items": [{"section": "qtlang"}]}
    editor.open(uri, USER)
    assert editor.codes(uri) == ["scope"]
    editor.settings = {"searchFolders": [str(vendor)]}
    editor.notify("workspace/didChangeConfiguration", settings=None)
    assert editor.codes(uri) == []
    editor.wait_for(lambda message: message.get("method") == "workspace/inlayHint/refresh")
