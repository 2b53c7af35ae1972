//! `undo` of a paginated file that was then damaged gives a refusal, or a file with no marks.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|data: &[u8]| {
    let (_, rtf) = rtfpage_fuzz::case(data);
    let Ok(undone) = rtfpage::undo(rtf) else { return };
    assert!(undone.rtf.len() <= rtf.len());
    assert_eq!(undone.was_paginated, undone.rtf != rtf);
    assert!(!rtfpage::undo(&undone.rtf).is_ok_and(|again| again.was_paginated));
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let (options, rtf) = rtfpage_fuzz::case(&data[..size]);
    // No mutation would hit on a mark's checksum, so real marks are put in.
    let marked = (seed % 16 == 0).then(|| rtfpage::paginate(rtf, &options).ok()).flatten();
    match marked.filter(|marked| marked.rtf != rtf && marked.rtf.len() <= max_size) {
        Some(marked) => {
            data[..marked.rtf.len()].copy_from_slice(&marked.rtf);
            marked.rtf.len()
        }
        None => rtfpage_fuzz::mutate(data, size, max_size, seed),
    }
});
