"""A filesystem in memory for the CPython board. Like littlefs, it commits a file on close."""

import errno
import io
from collections.abc import Callable, Iterator


class Files:
    def __init__(self) -> None:
        self.contents: dict[str, bytes] = {}
        self.folders = {"", "/"}
        self.commits = 0
        self.before_commit: Callable[[], object] = lambda: None

    def open(self, path: str, mode: str = "r") -> "File":
        if path.rpartition("/")[0] not in self.folders or (
            mode[0] == "r" and path not in self.contents
        ):
            raise OSError(errno.ENOENT)
        return File(self, path, mode)

    def commit(self) -> None:
        self.before_commit()
        self.commits += 1

    def listdir(self, path: str = "/") -> list[str]:
        if path not in self.folders:
            raise OSError(errno.ENOENT)
        parts = (name.rpartition("/") for name in (*self.contents, *self.folders))
        return sorted(name for folder, _, name in parts if name and folder == path.rstrip("/"))

    def mkdir(self, path: str) -> None:
        if path in self.folders:
            raise OSError(errno.EEXIST)
        self.commit()
        self.folders.add(path)

    def stat(self, path: str) -> tuple[int, ...]:
        return 0x8000, 0, 0, 0, 0, 0, len(self._content(path)), 0, 0, 0

    def remove(self, path: str) -> None:
        self._content(path)
        self.commit()
        del self.contents[path]

    def rename(self, old: str, new: str) -> None:
        self._content(old)
        self.commit()
        self.contents[new] = self.contents.pop(old)

    def _content(self, path: str) -> bytes:
        if path not in self.contents:
            raise OSError(errno.ENOENT)
        return self.contents[path]


class File:
    def __init__(self, files: Files, path: str, mode: str) -> None:
        self._files, self._path, self._mode = files, path, mode
        self._data = io.BytesIO(b"" if mode[0] == "w" else files.contents.get(path, b""))
        self._data.seek(0, io.SEEK_END if mode[0] == "a" else io.SEEK_SET)

    def read(self, size: int = -1) -> bytes | str:
        return self._data.read(size) if "b" in self._mode else self._data.read(size).decode()

    def write(self, data: bytes | str) -> int:
        return self._data.write(data.encode() if isinstance(data, str) else data)

    def __iter__(self) -> Iterator[bytes | str]:
        return (line if "b" in self._mode else line.decode() for line in self._data)

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *error: object) -> None:
        if self._mode[0] != "r":
            self._files.commit()
            self._files.contents[self._path] = self._data.getvalue()
