enhancements:
  3b_limb_corrected:
    name: 3b_limb_corrected
    operations: &band
      - {name: fixed stretch, method: !!python/name:satpy_limb.plugin.enhancements.band_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  4_limb_corrected: {name: 4_limb_corrected, operations: *band}
  5_limb_corrected: {name: 5_limb_corrected, operations: *band}
  3_limb_corrected: {name: 3_limb_corrected, operations: *band}
  brightness_temperature_channel_3_limb_corrected: {name: brightness_temperature_channel_3_limb_corrected, operations: *band}
  brightness_temperature_channel_3b_limb_corrected: {name: brightness_temperature_channel_3b_limb_corrected, operations: *band}
  brightness_temperature_channel_4_limb_corrected: {name: brightness_temperature_channel_4_limb_corrected, operations: *band}
  brightness_temperature_channel_5_limb_corrected: {name: brightness_temperature_channel_5_limb_corrected, operations: *band}
