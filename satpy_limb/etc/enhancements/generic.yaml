enhancements:
  airmass_limb_corrected:
    name: airmass_limb_corrected
    operations: &stock
      - {name: stock stretch, method: !!python/name:satpy_limb.plugin.enhancements.stock_stretch ""}
      - {name: provenance, method: !!python/name:satpy_limb.plugin.enhancements.tag_files ""}
  dust_limb_corrected: {name: dust_limb_corrected, operations: *stock}
  ash_limb_corrected: {name: ash_limb_corrected, operations: *stock}
  24h_microphysics_limb_corrected: {name: 24h_microphysics_limb_corrected, operations: *stock}
  night_microphysics_limb_corrected: {name: night_microphysics_limb_corrected, operations: *stock}
  night_fog_limb_corrected: {name: night_fog_limb_corrected, operations: *stock}
