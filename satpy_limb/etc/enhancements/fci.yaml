enhancements:
  ir_38_limb_corrected:
    name: ir_38_limb_corrected
    operations: &band
      - {name: fixed stretch, method: !!python/name:satpy_limb.plugin.enhancements.band_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  wv_63_limb_corrected: {name: wv_63_limb_corrected, operations: *band}
  wv_73_limb_corrected: {name: wv_73_limb_corrected, operations: *band}
  ir_87_limb_corrected: {name: ir_87_limb_corrected, operations: *band}
  ir_97_limb_corrected: {name: ir_97_limb_corrected, operations: *band}
  ir_105_limb_corrected: {name: ir_105_limb_corrected, operations: *band}
  ir_123_limb_corrected: {name: ir_123_limb_corrected, operations: *band}
  ir_133_limb_corrected: {name: ir_133_limb_corrected, operations: *band}
