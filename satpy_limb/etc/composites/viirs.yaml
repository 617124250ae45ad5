composites:
  dust_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: &dust [[M16, M15], [M15, M14], [M15]]
    standard_name: dust
  ash_limb_corrected:
    compositor: *rgb
    recipe: [[M16, M15], [M15, M14], [M15]]
    standard_name: ash
  24h_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[M16, M15], [M15, M14], [M15]]
    standard_name: 24h_microphysics
  night_microphysics_limb_corrected:
    compositor: *rgb
    recipe: [[hncc_dnb], [M12], [M15]]
    uncorrected: [hncc_dnb]
    standard_name: night_microphysics
  night_fog_limb_corrected:
    compositor: *rgb
    recipe: [[M16, M15], [M15, M12], [M15]]
    standard_name: night_fog

  dust_as_seviri: {compositor: &adjusted !!python/name:satpy_limb.compositors.AdjustedRGB "", recipe: *dust}
  dust_as_abi: {compositor: *adjusted, recipe: *dust}
  dust_as_ahi: {compositor: *adjusted, recipe: *dust}

  I04_limb_corrected: {compositor: &band !!python/name:satpy_limb.compositors.CorrectedBand ""}
  I05_limb_corrected: {compositor: *band}
  M12_limb_corrected: {compositor: *band}
  M13_limb_corrected: {compositor: *band}
  M14_limb_corrected: {compositor: *band}
  M15_limb_corrected: {compositor: *band}
  M16_limb_corrected: {compositor: *band}
