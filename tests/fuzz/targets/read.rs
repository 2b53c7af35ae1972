//! The parser, and every view of a file.

#![no_main]

use std::io::sink;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|data: &[u8]| {
    let (options, rtf) = rtfpage_fuzz::case(data);
    let Ok(measured) = rtfpage::measure(rtf, &options) else { return };
    measured.write_json(&mut sink()).unwrap();
    _ = rtfpage::check(rtf, &options);
    _ = rtfpage::inspect(rtf, &options);
    _ = rtfpage::preview(rtf, &options);
    _ = rtfpage::diff(rtf, OTHER, &options);
});

const OTHER: &[u8] = include_bytes!("../../../fixtures/formats/marks-v1.rtf");

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    rtfpage_fuzz::mutate(data, size, max_size, seed)
});
