# Corrected RGBs take the stretch of their stock twins, and adjusted ones that of the reference's.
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
  airmass_as_seviri: {name: airmass_as_seviri, operations: *stock}
  airmass_as_abi: {name: airmass_as_abi, operations: *stock}
  airmass_as_ahi: {name: airmass_as_ahi, operations: *stock}
  dust_as_seviri: {name: dust_as_seviri, operations: *stock}
  dust_as_abi: {name: dust_as_abi, operations: *stock}
  dust_as_ahi: {name: dust_as_ahi, operations: *stock}
