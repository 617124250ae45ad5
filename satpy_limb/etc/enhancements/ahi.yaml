enhancements:
  B07_limb_corrected:
    name: B07_limb_corrected
    operations: &band
      - {name: fixed stretch, method: !!python/name:satpy_limb.plugin.enhancements.band_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  B08_limb_corrected: {name: B08_limb_corrected, operations: *band}
  B09_limb_corrected: {name: B09_limb_corrected, operations: *band}
  B10_limb_corrected: {name: B10_limb_corrected, operations: *band}
  B11_limb_corrected: {name: B11_limb_corrected, operations: *band}
  B12_limb_corrected: {name: B12_limb_corrected, operations: *band}
  B13_limb_corrected: {name: B13_limb_corrected, operations: *band}
  B14_limb_corrected: {name: B14_limb_corrected, operations: *band}
  B15_limb_corrected: {name: B15_limb_corrected, operations: *band}
  B16_limb_corrected: {name: B16_limb_corrected, operations: *band}
