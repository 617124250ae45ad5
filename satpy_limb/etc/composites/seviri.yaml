composites:
  airmass_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: &airmass [[WV_062, WV_073], [IR_097, IR_108], [WV_062]]
    modifier: limb_corrected_airmass
    standard_name: airmass
  dust_limb_corrected:
    compositor: *rgb
    recipe: &dust [[IR_120, IR_108], [IR_108, IR_087], [IR_108]]
    standard_name: dust
  ash_limb_corrected:
    compositor: *rgb
    recipe: [[IR_120, IR_108], [IR_108, IR_087], [IR_108]]
    standard_name: ash
  24h_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[IR_120, IR_108], [IR_108, IR_087], [IR_108]]
    standard_name: 24h_microphysics
  night_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[IR_120, IR_108], [IR_108, IR_039], [IR_108]]
    standard_name: night_microphysics

  airmass_as_seviri: {compositor: &adjusted !!python/name:satpy_limb.compositors.AdjustedRGB "", recipe: *airmass}
  airmass_as_abi: {compositor: *adjusted, recipe: *airmass}
  airmass_as_ahi: {compositor: *adjusted, recipe: *airmass}
  dust_as_seviri: {compositor: *adjusted, recipe: *dust}
  dust_as_abi: {compositor: *adjusted, recipe: *dust}
  dust_as_ahi: {compositor: *adjusted, recipe: *dust}

  IR_039_limb_corrected: {compositor: &band !!python/name:satpy_limb.compositors.CorrectedBand ""}
  WV_062_limb_corrected: {compositor: *band}
  WV_073_limb_corrected: {compositor: *band}
  IR_087_limb_corrected: {compositor: *band}
  IR_097_limb_corrected: {compositor: *band}
  IR_108_limb_corrected: {compositor: *band}
  IR_120_limb_corrected: {compositor: *band}
  IR_134_limb_corrected: {compositor: *band}
