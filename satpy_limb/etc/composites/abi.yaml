composites:
  airmass_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: &airmass [[C08, C10], [C12, C13], [C08]]
    modifier: limb_corrected_airmass
    standard_name: airmass
  dust_limb_corrected:
    compositor: *rgb
    recipe: &dust [[C15, C13], [C14, C11], [C13]]
    standard_name: dust
  ash_limb_corrected:
    compositor: *rgb
    recipe: [[C15, C13], [C14, C11], [C13]]
    standard_name: ash
  24h_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[C15, C14], [C14, C11], [C14]]
    standard_name: 24h_microphysics
  night_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[C15, C13], [C13, C07], [C13]]
    standard_name: night_microphysics

  airmass_as_seviri: {compositor: &adjusted !!python/name:satpy_limb.compositors.AdjustedRGB "", recipe: *airmass}
  airmass_as_abi: {compositor: *adjusted, recipe: *airmass}
  airmass_as_ahi: {compositor: *adjusted, recipe: *airmass}
  dust_as_seviri: {compositor: *adjusted, recipe: *dust}
  dust_as_abi: {compositor: *adjusted, recipe: *dust}
  dust_as_ahi: {compositor: *adjusted, recipe: *dust}

  C07_limb_corrected: {compositor: &band !!python/name:satpy_limb.compositors.CorrectedBand ""}
  C08_limb_corrected: {compositor: *band}
  C09_limb_corrected: {compositor: *band}
  C10_limb_corrected: {compositor: *band}
  C11_limb_corrected: {compositor: *band}
  C12_limb_corrected: {compositor: *band}
  C13_limb_corrected: {compositor: *band}
  C14_limb_corrected: {compositor: *band}
  C15_limb_corrected: {compositor: *band}
  C16_limb_corrected: {compositor: *band}
