"""Checks a folder of cross-built externals with LLVM's tools: binaries.py FOLDER SYSTEM-CPU-SIZE.

This is all that can be known of a binary that cannot be run here.
"""
import re
import shutil
import struct
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from typing import Iterator

from .places import OBJECTS

FORMATS = {
    "Darwin-arm64": "Mach-O arm64", "Darwin-amd64": "Mach-O 64-bit x86-64",
    "Windows-amd64": "COFF-x86-64", "Linux-amd64": "elf64-x86-64",
    "Linux-arm64": "elf64-littleaarch64", "Linux-armv7": "elf32-littlearm"
}
NEWEST_GLIBC = (2, 28)
OLDEST_MACOS = {"arm64": "11.0", "amd64": "10.15"}
# What only a single-instance Pd exports.
INSTANCE_SYMBOL = re.compile(
    r"s_(|pointer|float|symbol|bang|list|anything|signal|_N|_X|x|y)|pd_maininstance")


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def symbols(binary: Path, system: str) -> tuple[list[str], list[str]]:
    """Those that it exports, and those that it imports."""
    if system == "Windows":
        return (re.findall(r"Name: (\S+)", output("llvm-readobj", "--coff-exports", binary)),
                re.findall(r"Symbol: (\S+)", output("llvm-readobj", "--coff-imports", binary)))
    if system == "Darwin":
        return (re.findall(r"^0x\S+ +_(\S+)",
                           output("llvm-objdump", "--macho", "--exports-trie", binary),
                           re.M), [name[1:] for name in output("llvm-nm", "-ju", binary).split()])
    return (output("llvm-nm", "-jD", "--defined-only",
                   binary).split(), output("llvm-nm", "-jDu", binary).split())


def left_to_the_host(binary: Path, system: str) -> list[str]:
    """The imports that no library of the system's provides."""
    if system == "Windows":
        imports = output("llvm-readobj", "--coff-imports", binary)
        return re.findall(r"Symbol: (\S+)",
                          re.split(r"Name: pd(?:64)?\.dll", imports)[-1].split("}")[0])
    if system == "Darwin":
        return re.findall(r"_(\S+) \(dynamically looked up\)", output("llvm-nm", "-mu", binary))
    return re.findall(r" U ([^@\s]+)$", output("llvm-nm", "-Du", binary), re.M)


def libraries(binary: Path) -> set[str]:
    listed = output("llvm-readobj", "--needed-libs", binary)
    return {Path(name).name.lower()
            for name in listed.split("[")[-1].split("]")[0].split()} - {binary.name.lower()}


def is_signed(binary: Path) -> bool:
    """Whether its code directory has the right SHA-256 for every page, as Apple silicon demands."""
    found = re.search(r"LC_CODE_SIGNATURE.*?dataoff (\d+)",
                      output("llvm-objdump", "--macho", "--private-headers", binary), re.S)
    if not found:
        return False
    data = binary.read_bytes()
    directory = data.index(b"\xfa\xde\x0c\x02", int(found[1]))
    hashes, _, _, pages, limit, _, _, _, page_bits = struct.unpack_from(
        ">5I4B", data, directory + 16)
    size = 1 << page_bits
    expected = b"".join(
        sha256(data[at:min(at + size, limit)]).digest() for at in range(0, limit, size))
    return limit == int(found[1]) and data[directory + hashes:][:32 * pages] == expected


def faults(binary: Path, system: str, processor: str, size: str) -> Iterator[str]:
    name = binary.name.split(".")[0]
    if f"Format: {FORMATS[f'{system}-{processor}']}" not in output("llvm-readobj", binary):
        yield "is for another processor"
    exported, imported = symbols(binary, system)
    setup = name.replace("~", "_tilde") + "_setup"
    # A DLL's names cannot bind to another's.
    if setup not in exported or (exported != [setup] and system != "Windows"):
        yield f"exports {exported[:9]}"
    pds = {
        "class_new64", *output("llvm-nm", "-jD", "--defined-only",
                               shutil.which("pd") or "pd").split()
    }
    yield from (f"imports {each}" for each in left_to_the_host(binary, system)
                if each not in pds or INSTANCE_SYMBOL.fullmatch(each))
    if ("class_new64" if size == "64" else "class_new") not in imported:
        yield "has the other precision"
    allowed = {
        "Darwin": r"libsystem\.b\.dylib",
        "Windows": rf"(pd{size.replace('32', '')}|kernel32|msvcrt|api-ms-win-crt-.*)\.dll",
        "Linux": r"(libc|libm|libdl|libpthread|ld-linux.*)\.so\.\d"
    }[system]
    yield from (f"needs {each}" for each in libraries(binary) if not re.fullmatch(allowed, each))
    sections = output("llvm-objdump", "--section-headers", binary)
    if re.search(r"\.symtab|debug_", sections):
        yield "is not stripped"
    for version in re.findall(r"@GLIBC_([\d.]+)", " ".join(imported)):
        if tuple(map(int, version.split("."))) > NEWEST_GLIBC:
            yield f"needs glibc {version}"
    names = {each.split("@")[0] for each in imported}
    if system == "Linux" and "rename" in names and "__fxstatat64" not in names:
        yield "uses files without src/zig/glibc.cpp"
    if system == "Darwin":
        if f"minos {OLDEST_MACOS[processor]}" not in output("llvm-objdump", "--macho",
                                                            "--private-headers", binary):
            yield "is for another macOS"
        if processor == "arm64" and not is_signed(binary):
            yield "has no valid signature"


def main(folder: str, platform: str) -> None:
    found = []
    for name in [*OBJECTS, "orrery"]:
        (binary, ) = (each for each in Path(folder).glob(f"{name}.*")
                      if re.fullmatch(r"\.(so|dll|pd_\w+|d_\w+)", each.suffix))
        found += [f"{binary}: {fault}" for fault in faults(binary, *platform.split("-"))]
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main(*sys.argv[1:])
