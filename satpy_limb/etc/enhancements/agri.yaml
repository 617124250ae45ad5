enhancements:
  C07_limb_corrected:
    name: C07_limb_corrected
    operations: &band
      - {name: fixed stretch, method: !!python/name:satpy_limb.plugin.enhancements.band_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  C08_limb_corrected: {name: C08_limb_corrected, operations: *band}
  C09_limb_corrected: {name: C09_limb_corrected, operations: *band}
  C10_limb_corrected: {name: C10_limb_corrected, operations: *band}
  C11_limb_corrected: {name: C11_limb_corrected, operations: *band}
  C12_limb_corrected: {name: C12_limb_corrected, operations: *band}
  C13_limb_corrected: {name: C13_limb_corrected, operations: *band}
  C14_limb_corrected: {name: C14_limb_corrected, operations: *band}
  C15_limb_corrected: {name: C15_limb_corrected, operations: *band}
