enhancements:
  I04_limb_corrected:
    name: I04_limb_corrected
    operations: &band
      - {name: fixed stretch, method: !!python/name:satpy_limb.plugin.enhancements.band_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  I05_limb_corrected: {name: I05_limb_corrected, operations: *band}
  M12_limb_corrected: {name: M12_limb_corrected, operations: *band}
  M13_limb_corrected: {name: M13_limb_corrected, operations: *band}
  M14_limb_corrected: {name: M14_limb_corrected, operations: *band}
  M15_limb_corrected: {name: M15_limb_corrected, operations: *band}
  M16_limb_corrected: {name: M16_limb_corrected, operations: *band}
