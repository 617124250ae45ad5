# By wavelength, as the stock products are: FY-4A and FY-4B number their bands differently.
composites:
  dust_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: &dust [[12.0, 10.8], [10.8, 8.7], [10.8]]
    standard_name: dust
  ash_limb_corrected:
    compositor: *rgb
    recipe: [[12.0, 10.8], [10.8, 8.7], [10.8]]
    standard_name: ash
  24h_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[12.0, 10.8], [10.8, 8.7], [10.8]]
    standard_name: 24h_microphysics
  night_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[12.0, 10.8], [10.8, 3.9], [10.8]]
    standard_name: night_microphysics

  dust_as_seviri: {compositor: &adjusted !!python/name:satpy_limb.compositors.AdjustedRGB "", recipe: *dust}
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
