"""Tells binary files from text, so that their bytes never reach a parser or a message."""

import re

SAMPLE_BYTES = 2**16
SIGNATURES = {
    rb"MATLAB \d\.\d MAT-file": "MATLAB",
    rb"RD[ABX][23]\r?\n|X\n\0\0\0[\2\3]": "R data",
    rb"CDF[\1\2\5]": "netCDF",
    rb"\x89HDF|\x0e\x03\x13\x01": "HDF or netCDF",
    rb"\xcd[\xf2\xf3][\0\x60]": "CDF",
    rb"SIMPLE  = {20}T": "FITS",
    rb"\x93NUMPY": "NumPy",
    rb"SQLite format 3\0": "SQLite",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "an image",
    rb"%PDF-": "PDF",
    rb"\xd0\xcf\x11\xe0": "old or password-protected Office",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x9d": "packed by 7-Zip, RAR, Zstandard or compress",
}
# Not white space, nor the escape of some Japanese text, nor the mark that ends a DOS file.
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f\x7f]")
MOST_CONTROL_SHARE = 0.02  # random bytes have five times this


def binary_kind(start: bytes, encoding: str) -> str:
    """In words, or empty for text. `encoding` matters since UTF-16 text is full of zero bytes."""
    for signature, kind in SIGNATURES.items():
        if re.match(signature, start):
            return f"a binary file ({kind})"
    try:
        sample = start[:SAMPLE_BYTES].decode(encoding, errors="replace").rstrip("\0")
    except UnicodeError:  # some codecs cannot replace; reading the text will say so
        return ""
    stray = len(CONTROL.findall(sample))
    return "a binary file of unknown kind" if stray > max(1, MOST_CONTROL_SHARE * len(sample)) else ""
