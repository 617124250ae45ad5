# Satpy finds these when SATPY_CONFIG_PATH names this folder. AWIPS can show both projections.
gulf:
  description: The Gulf of Mexico and the western Atlantic
  projection: {proj: merc, lon_0: -80, datum: WGS84}
  resolution: 8000
  area_extent: [-2200000, 1120000, 2200000, 4800000]

alps:
  description: The Alps
  projection: {proj: lcc, lat_0: 45, lat_1: 45, lon_0: 10, datum: WGS84}
  resolution: 2000
  area_extent: [-800000, -400000, 800000, 500000]
