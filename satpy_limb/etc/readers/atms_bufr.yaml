# The reader's class adds the datasets, and takes only those of these files that hold the sequence 310061.
reader:
  name: atms_bufr
  short_name: ATMS BUFR
  long_name: S-NPP and JPSS ATMS in WMO BUFR (310061)
  description: ATMS brightness temperatures in BUFR. Needs satpy_limb[bufr]
  status: Beta
  supports_fsspec: false
  sensors: [atms]
  reader: !!python/name:satpy_limb.readers.bufr.BufrReader
  quantity: brightness_temperature

file_types:
  atms_bufr:
    file_reader: !!python/name:satpy_limb.readers.bufr.BufrFile
    file_patterns: ['{stem}.bufr', '{stem}.BUFR', '{stem}.bfr', '{stem}.bin', '{stem}ATMS{rest}', '{stem}atms{rest}']
