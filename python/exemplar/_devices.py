"""The devices that the library can use.

Each is copied out of the library's list, which is then freed.
"""

import ctypes
from dataclasses import dataclass

from . import _library
from ._calls import Handle, check, run
from ._library import lib, text


@dataclass(frozen=True, kw_only=True)
class Device:
    """`id` is what the keyword `device` takes. Memory is in bytes."""

    id: str
    name: str
    driver: str
    is_gpu: bool
    units: int
    precisions: tuple[str, ...]
    memory: int
    free_memory: int
    free_memory_source: str


def _describe(device: _library.Device) -> Device:
    names = enumerate(_library.PRECISIONS)
    return Device(
        id=text(device.id),
        name=text(device.name),
        driver=text(device.driver),
        is_gpu=bool(device.is_gpu),
        units=device.units,
        precisions=tuple(name for bit, name in names if device.precisions >> bit & 1),
        memory=device.memory,
        free_memory=device.free_memory,
        free_memory_source=text(device.free_memory_source),
    )


def devices() -> list[Device]:
    """The CPU, and then each OpenCL device."""
    made = Handle(ctypes.POINTER(_library.DeviceList)(), lib.exemplar_device_list_free)
    run(lambda: check(lib.exemplar_device_list_new(ctypes.byref(made.pointer))))
    found = made.pointer.contents
    return [_describe(found.devices[i].contents) for i in range(found.count)]
