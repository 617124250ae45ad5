composites:
  airmass_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: &airmass [[B08, B10], [B12, B14], [B08]]
    modifier: limb_corrected_airmass
    standard_name: airmass
  dust_limb_corrected:
    compositor: *rgb
    recipe: &dust [[B15, B13], [B14, B11], [B13]]
    standard_name: dust
  ash_limb_corrected:
    compositor: *rgb
    recipe: [[B15, B13], [B14, B11], [B13]]
    standard_name: ash
  24h_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[B15, B13], [B14, B11], [B13]]
    standard_name: 24h_microphysics
  night_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[B15, B13], [B14, B07], [B13]]
    standard_name: night_microphysics

  airmass_as_seviri: {compositor: &adjusted !!python/name:satpy_limb.compositors.AdjustedRGB "", recipe: *airmass}
  airmass_as_abi: {compositor: *adjusted, recipe: *airmass}
  airmass_as_ahi: {compositor: *adjusted, recipe: *airmass}
  dust_as_seviri: {compositor: *adjusted, recipe: *dust}
  dust_as_abi: {compositor: *adjusted, recipe: *dust}
  dust_as_ahi: {compositor: *adjusted, recipe: *dust}

  B07_limb_corrected: {compositor: &band !!python/name:satpy_limb.compositors.CorrectedBand ""}
  B08_limb_corrected: {compositor: *band}
  B09_limb_corrected: {compositor: *band}
  B10_limb_corrected: {compositor: *band}
  B11_limb_corrected: {compositor: *band}
  B12_limb_corrected: {compositor: *band}
  B13_limb_corrected: {compositor: *band}
  B14_limb_corrected: {compositor: *band}
  B15_limb_corrected: {compositor: *band}
  B16_limb_corrected: {compositor: *band}
