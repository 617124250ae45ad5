composites:
  airmass_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: &airmass [["27", "28"], ["30", "31"], ["27"]]
    modifier: limb_corrected_airmass
    standard_name: airmass
  dust_limb_corrected:
    compositor: *rgb
    recipe: &dust [["32", "31"], ["31", "29"], ["31"]]
    standard_name: dust
  ash_limb_corrected:
    compositor: *rgb
    recipe: [["32", "31"], ["31", "29"], ["31"]]
    standard_name: ash
  24h_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [["32", "31"], ["31", "29"], ["31"]]
    standard_name: 24h_microphysics
  night_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [["32", "31"], ["31", "20"], ["31"]]
    standard_name: night_microphysics

  airmass_as_seviri: {compositor: &adjusted !!python/name:satpy_limb.compositors.AdjustedRGB "", recipe: *airmass}
  airmass_as_abi: {compositor: *adjusted, recipe: *airmass}
  airmass_as_ahi: {compositor: *adjusted, recipe: *airmass}
  dust_as_seviri: {compositor: *adjusted, recipe: *dust}
  dust_as_abi: {compositor: *adjusted, recipe: *dust}
  dust_as_ahi: {compositor: *adjusted, recipe: *dust}

  20_limb_corrected: {compositor: &band !!python/name:satpy_limb.compositors.CorrectedBand ""}
  21_limb_corrected: {compositor: *band}
  22_limb_corrected: {compositor: *band}
  23_limb_corrected: {compositor: *band}
  24_limb_corrected: {compositor: *band}
  25_limb_corrected: {compositor: *band}
  27_limb_corrected: {compositor: *band}
  28_limb_corrected: {compositor: *band}
  29_limb_corrected: {compositor: *band}
  30_limb_corrected: {compositor: *band}
  31_limb_corrected: {compositor: *band}
  32_limb_corrected: {compositor: *band}
  33_limb_corrected: {compositor: *band}
  34_limb_corrected: {compositor: *band}
  35_limb_corrected: {compositor: *band}
  36_limb_corrected: {compositor: *band}
