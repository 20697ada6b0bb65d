"""Keeps a portfolio's files its owner's, whoever starts the run."""

import contextlib
import os
import shutil
from pathlib import Path

ACCESS_LIST = "system.posix_acl_access"


def give_to_folder_owner(path: Path) -> None:
    """When run as root, gives the path to its folder's owner.

    What root makes in another user's folder would otherwise shut that user out.
    """
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        folder = path.parent.stat()
        with contextlib.suppress(OSError):  # a network disk may not let root do it
            os.chown(path, folder.st_uid, folder.st_gid, follow_symlinks=False)


def make_folders(folder: Path) -> None:
    """`folder` and its missing parents, each for the owner of the folder that holds it."""
    if not folder.is_dir():
        make_folders(folder.parent)
        folder.mkdir(exist_ok=True)
        give_to_folder_owner(folder)


def copy_access(source: Path, target: Path) -> bool:
    """Gives `target` the owner, group, mode and extended attributes, ACLs among them, of `source`.

    Only root can give a file away, and others only to a group of their own. False if either had to change.
    """
    wanted = source.stat()
    if hasattr(os, "chown"):
        for owner, group in ((-1, wanted.st_gid), (wanted.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(target, owner, group)
    if hasattr(os, "listxattr"):
        with contextlib.suppress(OSError):  # one inherited from the folder could let in more people
            os.removexattr(target, ACCESS_LIST)
        with contextlib.suppress(OSError):  # the disk may have no extended attributes
            for name in os.listxattr(source):
                with contextlib.suppress(OSError):
                    os.setxattr(target, name, os.getxattr(source, name))
    with contextlib.suppress(OSError):
        shutil.copymode(source, target)
    given = target.stat()
    return (given.st_uid, given.st_gid) == (wanted.st_uid, wanted.st_gid)
