reader:
  name: atms_retrieval_nc
  short_name: ATMS retrieval
  long_name: ATMS retrievals in CF NetCDF, from satpy-limb retrieve
  description: The files that satpy-limb retrieve writes, under any name
  status: Beta
  supports_fsspec: false
  sensors: [atms]
  reader: !!python/name:satpy_limb.readers.retrievals.RetrievalReader

file_types:
  atms_retrieval_nc:
    file_reader: !!python/name:satpy_limb.readers.retrievals.RetrievalFile
    file_patterns: ['{stem}.nc']  # The reader's class takes only ours.
