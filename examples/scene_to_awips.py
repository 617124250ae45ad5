"""Write corrected products as AWIPS tiles: `python scene_to_awips.py READER PRODUCT FILE...`."""

import sys

from satpy import Scene

from satpy_limb.awips import save_tiles

reader, product, *files = sys.argv[1:]
scene = Scene(files, reader=reader)
scene.load([product])
print(*save_tiles(scene, "awips"), sep="\n")
