//! `extract`, `docx`, and a bundle in RTF.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rtfpage::{BundleFormat, BundleItem, BundleOptions, ExtractOptions};

fuzz_target!(|data: &[u8]| {
    let (options, rtf) = rtfpage_fuzz::case(data);
    let Ok(item) = BundleItem::read(rtf.into(), &options) else { return };
    let mut extracting = ExtractOptions::default();
    extracting.fill_keys = true;
    for table in rtfpage::extract(rtf, &options, &extracting).into_iter().flat_map(|own| own.tables)
    {
        assert!(table.rows.iter().all(|row| row.cells.len() == table.columns.len()));
        table.write_csv(std::io::sink()).unwrap();
    }
    if let Err(failure) = rtfpage::docx(rtf, &options, &Default::default()) {
        assert_ne!(failure.diagnostic().code, "verification-failed");
    }
    let other = BundleItem::read(OTHER.into(), &Default::default()).unwrap();
    let mut bundling = BundleOptions::default();
    bundling.format = BundleFormat::Rtf;
    _ = rtfpage::bundle(&[other.clone(), item, other], &bundling, || ());
});

const OTHER: &[u8] = br"{\rtf1{\fonttbl{\f0 Arial;}}{\header Table 1\par}Text\par}";

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    rtfpage_fuzz::mutate(data, size, max_size, seed)
});
