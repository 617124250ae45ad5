enhancements:
  20_limb_corrected:
    name: 20_limb_corrected
    operations: &band
      - {name: fixed stretch, method: !!python/name:satpy_limb.plugin.enhancements.band_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  21_limb_corrected: {name: 21_limb_corrected, operations: *band}
  22_limb_corrected: {name: 22_limb_corrected, operations: *band}
  23_limb_corrected: {name: 23_limb_corrected, operations: *band}
  24_limb_corrected: {name: 24_limb_corrected, operations: *band}
  25_limb_corrected: {name: 25_limb_corrected, operations: *band}
  27_limb_corrected: {name: 27_limb_corrected, operations: *band}
  28_limb_corrected: {name: 28_limb_corrected, operations: *band}
  29_limb_corrected: {name: 29_limb_corrected, operations: *band}
  30_limb_corrected: {name: 30_limb_corrected, operations: *band}
  31_limb_corrected: {name: 31_limb_corrected, operations: *band}
  32_limb_corrected: {name: 32_limb_corrected, operations: *band}
  33_limb_corrected: {name: 33_limb_corrected, operations: *band}
  34_limb_corrected: {name: 34_limb_corrected, operations: *band}
  35_limb_corrected: {name: 35_limb_corrected, operations: *band}
  36_limb_corrected: {name: 36_limb_corrected, operations: *band}
