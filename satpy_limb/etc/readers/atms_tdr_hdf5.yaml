# The reader's class adds the datasets.
reader:
  name: atms_tdr_hdf5
  short_name: ATMS TDR HDF5
  long_name: S-NPP and JPSS ATMS TDR (HDF5)
  description: ATMS antenna temperatures, with their geolocation in the same file or in GATMO files
  status: Beta
  supports_fsspec: true
  sensors: [atms]
  reader: !!python/name:satpy_limb.readers.jpss.JpssReader
  quantity: antenna_temperature

file_types:
  atms_tdr_hdf5:
    file_reader: !!python/name:satpy_limb.readers.jpss.JpssFile
    file_patterns:
      - 'TATMS_{platform_shortname}_d{start_time:%Y%m%d_t%H%M%S%f}_e{end_time:%H%M%S%f}_b{orbit:5d}_c{creation_time:%Y%m%d%H%M%S%f}_{source}.h5'
      - 'GATMO_{platform_shortname}_d{start_time:%Y%m%d_t%H%M%S%f}_e{end_time:%H%M%S%f}_b{orbit:5d}_c{creation_time:%Y%m%d%H%M%S%f}_{source}.h5'
      - 'GATMO-TATMS_{platform_shortname}_d{start_time:%Y%m%d_t%H%M%S%f}_e{end_time:%H%M%S%f}_b{orbit:5d}_c{creation_time:%Y%m%d%H%M%S%f}_{source}.h5'
      - 'GATMO-SATMS-TATMS_{platform_shortname}_d{start_time:%Y%m%d_t%H%M%S%f}_e{end_time:%H%M%S%f}_b{orbit:5d}_c{creation_time:%Y%m%d%H%M%S%f}_{source}.h5'
