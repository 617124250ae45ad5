# By wavelength, as the stock product is: the readers name the bands differently.
composites:
  night_microphysics_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: [[12.0, 10.8], [10.8, 3.9], [10.8]]
    standard_name: night_microphysics

  3b_limb_corrected: {compositor: &band !!python/name:satpy_limb.compositors.CorrectedBand ""}
  4_limb_corrected: {compositor: *band}
  5_limb_corrected: {compositor: *band}
  3_limb_corrected: {compositor: *band}
  brightness_temperature_channel_3_limb_corrected: {compositor: *band}
  brightness_temperature_channel_3b_limb_corrected: {compositor: *band}
  brightness_temperature_channel_4_limb_corrected: {compositor: *band}
  brightness_temperature_channel_5_limb_corrected: {compositor: *band}
