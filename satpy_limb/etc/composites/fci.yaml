composites:
  airmass_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: &airmass [[wv_63, wv_73], [ir_97, ir_105], [wv_63]]
    modifier: limb_corrected_airmass
    standard_name: airmass
  dust_limb_corrected:
    compositor: *rgb
    recipe: &dust [[ir_123, ir_105], [ir_105, ir_87], [ir_105]]
    standard_name: dust
  ash_limb_corrected:
    compositor: *rgb
    recipe: [[ir_123, ir_105], [ir_105, ir_87], [ir_105]]
    standard_name: ash
  24h_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[ir_123, ir_105], [ir_105, ir_87], [ir_105]]
    standard_name: 24h_microphysics
  night_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[ir_123, ir_105], [ir_105, ir_38], [ir_105]]
    standard_name: night_microphysics

  airmass_as_seviri: {compositor: &adjusted !!python/name:satpy_limb.compositors.AdjustedRGB "", recipe: *airmass}
  airmass_as_abi: {compositor: *adjusted, recipe: *airmass}
  airmass_as_ahi: {compositor: *adjusted, recipe: *airmass}
  dust_as_seviri: {compositor: *adjusted, recipe: *dust}
  dust_as_abi: {compositor: *adjusted, recipe: *dust}
  dust_as_ahi: {compositor: *adjusted, recipe: *dust}

  ir_38_limb_corrected: {compositor: &band !!python/name:satpy_limb.compositors.CorrectedBand ""}
  wv_63_limb_corrected: {compositor: *band}
  wv_73_limb_corrected: {compositor: *band}
  ir_87_limb_corrected: {compositor: *band}
  ir_97_limb_corrected: {compositor: *band}
  ir_105_limb_corrected: {compositor: *band}
  ir_123_limb_corrected: {compositor: *band}
  ir_133_limb_corrected: {compositor: *band}
