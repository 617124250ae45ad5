enhancements:
  SW038_limb_corrected:
    name: SW038_limb_corrected
    operations: &band
      - {name: fixed stretch, method: !!python/name:satpy_limb.plugin.enhancements.band_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  WV063_limb_corrected: {name: WV063_limb_corrected, operations: *band}
  WV069_limb_corrected: {name: WV069_limb_corrected, operations: *band}
  WV073_limb_corrected: {name: WV073_limb_corrected, operations: *band}
  IR087_limb_corrected: {name: IR087_limb_corrected, operations: *band}
  IR096_limb_corrected: {name: IR096_limb_corrected, operations: *band}
  IR105_limb_corrected: {name: IR105_limb_corrected, operations: *band}
  IR112_limb_corrected: {name: IR112_limb_corrected, operations: *band}
  IR123_limb_corrected: {name: IR123_limb_corrected, operations: *band}
  IR133_limb_corrected: {name: IR133_limb_corrected, operations: *band}
