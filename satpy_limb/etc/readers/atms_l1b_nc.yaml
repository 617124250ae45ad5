# Laid over Satpy's file of this name.
reader:
  name: atms_l1b_nc
  reader: !!python/name:satpy_limb.readers.atms.AtmsReader
  data_identification_keys:
    # Without this key, a request for a modifier gives the raw channel.
    modifiers: {default: [], type: !!python/name:satpy.dataset.dataid.ModifierTuple ""}

file_types:
  atms_l1b_nc:
    file_reader: !!python/name:satpy_limb.readers.nasa.L1bFile
