"""Prints the labels of an SVG, which must be well-formed XML, or the first pixel of a PNG."""
import sys
import zlib
from xml.etree import ElementTree

path = sys.argv[1]
if path.endswith(".svg"):
    texts = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    labels = ["".join(text.itertext()).strip() for text in texts]
    sys.stdout.buffer.write("\n".join(["", *labels, ""]).encode())
else:
    with open(path, "rb") as file:
        stream = file.read().split(b"IDAT", 1)[1]
    # A row starts with the number of its filter, and no filter changes the first pixel.
    print("corner", zlib.decompressobj().decompress(stream, 4)[1:].hex())
