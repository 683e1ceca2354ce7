"""`save` replaces only a regular file that the user may write, and keeps its owner."""

import os
import stat

import pytest
from reference import run_python

from nx_detuf import IncrementalClusters, IncrementalConnectivity

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="needs FIFOs and owners"),
    pytest.mark.parametrize("kind", [IncrementalClusters, IncrementalConnectivity]),
]


@pytest.mark.parametrize("through_link", [False, True])
def test_a_fifo_is_not_replaced(tmp_path, kind, through_link):
    os.mkfifo(tmp_path / "fifo")
    (tmp_path / "link").symlink_to("fifo")
    with pytest.raises(OSError, match=r"Not a regular file.*fifo"):
        kind().save(tmp_path / ("link" if through_link else "fifo"))
    assert stat.S_ISFIFO((tmp_path / "link").stat().st_mode)
    assert sorted(os.listdir(tmp_path)) == ["fifo", "link"]


def test_a_read_only_file_is_not_replaced(kind):
    code = """
        import os, pathlib, sys, tempfile, nx_detuf
        structure = getattr(nx_detuf, sys.argv[1])()
        structure.save(first := pathlib.Path(tempfile.mkdtemp(), "to load the modules"))
        first.unlink(), first.parent.rmdir()
        if os.getuid() == 0:  # who may write anything
            os.setuid(65534)
        with tempfile.TemporaryDirectory() as folder:
            (path := pathlib.Path(folder, "kept")).write_text("mine")
            path.chmod(0o444)
            try:
                structure.save(path)
            except PermissionError as error:
                print(error.filename == str(path), path.read_text(), os.listdir(folder))
    """
    assert run_python(code, kind.__name__) == "True mine ['kept']"


def test_the_owner_and_the_group_stay(tmp_path, kind):
    if os.getuid():
        pytest.skip("only root can give a file away")
    (path := tmp_path / "theirs").write_text("old")
    os.chown(path, 1234, 4321)
    path.chmod(0o640)
    kind().save(path)
    status = path.stat()
    assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (1234, 4321, 0o640)
    assert len(kind.load(path)) == 0
