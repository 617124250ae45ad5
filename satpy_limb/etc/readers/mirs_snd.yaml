reader:
  name: mirs_snd
  short_name: MiRS soundings
  long_name: MiRS Level 2 sounding (SND) files in NetCDF
  description: Temperature and humidity profiles of NOAA's Microwave Integrated Retrieval System
  status: Beta
  supports_fsspec: false
  sensors: [atms]
  reader: !!python/name:satpy_limb.readers.mirs_soundings.MirsSoundingReader

file_types:
  mirs_snd:
    file_reader: !!python/name:satpy_limb.readers.mirs_soundings.MirsSoundingFile
    file_patterns: ['{stem}.nc']  # The reader's class takes only those that hold MiRS's profiles.

datasets:
  longitude: {name: longitude, file_type: mirs_snd, variable: Longitude, lowest: -180, standard_name: longitude, units: degrees_east}
  latitude: {name: latitude, file_type: mirs_snd, variable: Latitude, lowest: -90, standard_name: latitude, units: degrees_north}
  air_pressure: &swath {name: air_pressure, file_type: mirs_snd, coordinates: [longitude, latitude], standard_name: air_pressure, units: hPa}
  air_temperature: {<<: *swath, name: air_temperature, standard_name: air_temperature, units: K}
  specific_humidity: {<<: *swath, name: specific_humidity, standard_name: specific_humidity, units: kg kg-1}
  surface_air_pressure: {<<: *swath, name: surface_air_pressure, variable: SurfP, lowest: 1, standard_name: surface_air_pressure}
  sounding_time: {<<: *swath, name: sounding_time, standard_name: time, units: seconds since 1970-01-01}
  quality_flag: {<<: *swath, name: quality_flag, variable: Qc, standard_name: quality_flag, units: "1"}
