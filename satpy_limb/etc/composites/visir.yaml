modifiers:
  limb_corrected: {modifier: &limb !!python/name:satpy_limb.modifiers.LimbCorrector ""}
  limb_corrected_airmass: {modifier: *limb, rgb: airmass}
  limb_corrected_dust: {modifier: *limb, rgb: dust}
