modifiers:
  limb_corrected: {modifier: &limb !!python/name:satpy_limb.modifiers.LimbCorrector ""}
  limb_corrected_airmass: {modifier: *limb, rgb: airmass}
  limb_corrected_dust: {modifier: *limb, rgb: dust}
  as_seviri: {modifier: &adjust !!python/name:satpy_limb.modifiers.ReferenceAdjuster "", reference: seviri}
  as_abi: {modifier: *adjust, reference: abi}
  as_ahi: {modifier: *adjust, reference: ahi}
