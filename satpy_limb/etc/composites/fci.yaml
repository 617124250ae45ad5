composites:
  airmass_limb_corrected:
    compositor: &rgb !!python/name:satpy_limb.compositors.CorrectedRGB
    recipe: [[wv_63, wv_73], [ir_97, ir_105], [wv_63]]
    modifier: limb_corrected_airmass
    standard_name: airmass
  dust_limb_corrected:
    compositor: *rgb
    recipe: [[ir_123, ir_105], [ir_105, ir_87], [ir_105]]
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

  ir_38_limb_corrected: {compositor: &band !!python/name:satpy_limb.compositors.CorrectedBand ""}
  wv_63_limb_corrected: {compositor: *band}
  wv_73_limb_corrected: {compositor: *band}
  ir_87_limb_corrected: {compositor: *band}
  ir_97_limb_corrected: {compositor: *band}
  ir_105_limb_corrected: {compositor: *band}
  ir_123_limb_corrected: {compositor: *band}
  ir_133_limb_corrected: {compositor: *band}
