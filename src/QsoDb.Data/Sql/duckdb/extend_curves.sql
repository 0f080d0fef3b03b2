-- DuckDB writes only these columns again, and leaves the lists of epochs where they are.
UPDATE photometry p
SET load_id = $(load_id),
    n_appended = p.n_appended + n.n_epochs - p.n_epochs,
    n_epochs = n.n_epochs,
    median_mag = n.median_mag,
    intrinsic_rms = n.intrinsic_rms
FROM store_feed() n(source_key, band_key, n_epochs, median_mag, intrinsic_rms)
WHERE n.source_key = p.source_key AND n.band_key = p.band_key AND p.n_epochs IS NOT NULL;
