enhancements:
  IR_039_limb_corrected:
    name: IR_039_limb_corrected
    operations: &band
      - {name: fixed stretch, method: !!python/name:satpy_limb.plugin.enhancements.band_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  WV_062_limb_corrected: {name: WV_062_limb_corrected, operations: *band}
  WV_073_limb_corrected: {name: WV_073_limb_corrected, operations: *band}
  IR_087_limb_corrected: {name: IR_087_limb_corrected, operations: *band}
  IR_097_limb_corrected: {name: IR_097_limb_corrected, operations: *band}
  IR_108_limb_corrected: {name: IR_108_limb_corrected, operations: *band}
  IR_120_limb_corrected: {name: IR_120_limb_corrected, operations: *band}
  IR_134_limb_corrected: {name: IR_134_limb_corrected, operations: *band}
