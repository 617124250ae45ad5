modifiers:
  limb_corrected:
    modifier: &limb !!python/name:satpy_limb.modifiers.LimbCorrector
  limb_corrected_airmass:
    modifier: *limb
    airmass_only: true
